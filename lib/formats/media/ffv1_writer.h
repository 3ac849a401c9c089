/* Levels into a container, through our own FFV1 coder. */
#pragma once

#include "formats/media/muxer.h"

typedef struct Ffv1Writer Ffv1Writer;

/* It starts the muxer once it has seen the video. */
Ffv1Writer *ffv1_writer_new(Muxer *muxer, const VideoFormat *format, const WriteSettings *request);
void ffv1_writer_free(Ffv1Writer *writer);
bool ffv1_writer_add(Ffv1Writer *writer, const Picture *picture);
bool ffv1_writer_finish(Ffv1Writer *writer);
