/* Y4M or raw planar video, a frame at a time. */
#pragma once

#include "format/output.h"
#include "format/y4m.h"

typedef struct VideoWriter VideoWriter;

/* `updated` is as for output_open(). Refuses a terminal. */
VideoWriter *video_create(const char *path, const char *updated, const VideoFormat *format);
/* The picture has the video's size and bit depth. Its chroma is dropped, resampled or made up to
 * fit; its luma is written as it is. */
bool video_write(VideoWriter *video, const Picture *picture);
void video_writer_free(VideoWriter *video);
