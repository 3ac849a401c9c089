/* Several videos, one after another, as one. */
#pragma once

#include "formats/video/video_reader.h"

/* They must agree in size, format, range, near and far. The paths must outlive the video. */
VideoReader *video_open_joined(char *const *paths, int count, VideoHint hint);
