/* A container, a bare stream or a series of pictures, as one video. */
#pragma once

#include "formats/video/video_reader.h"

/* As an `open_media` does. Depth loses its blank chroma, and its range is decided. Colour that is
 * given as depth is an error if `strict`, and else is read as texture. */
bool media_open(VideoReader *video, const char *path, int threads, bool strict);
