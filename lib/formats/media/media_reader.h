/* A container, a bare stream or a series of pictures, as one video. */
#pragma once

#include "formats/video/video_reader.h"

/* As an `open_media` does. Depth loses its blank chroma, and its range is decided. */
bool media_open(VideoReader *video, const char *path);
