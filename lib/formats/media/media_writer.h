/* Frames into the container or the pictures that a name stands for. */
#pragma once

#include "formats/video/video_writer.h"

/* The file goes to `output`, which is NULL if the name is a pattern. */
VideoWriter *media_create(Output *output, const char *name, const VideoFormat *format,
                          const WriteSettings *request);
