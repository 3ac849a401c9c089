/* Y4M or raw planar video, a frame at a time. */
#pragma once

#include "base/output.h"
#include "video/y4m.h"

typedef struct VideoWriter VideoWriter;

/* `updated` is as for output_open(). Refuses a terminal. */
VideoWriter *video_create(const char *path, const char *updated, const VideoFormat *format);
/* The picture has the video's size and bit depth. Its chroma is dropped, resampled or made up to
 * fit; its luma is written as it is. */
bool video_write(VideoWriter *video, const Picture *picture);
/* The same, but if `behind`, on a thread of its own. The picture must then stay as it is until the
 * next call or video_flush() has returned, which is also where a failure shows. */
bool video_write_behind(VideoWriter *video, const Picture *picture, bool behind);
bool video_flush(VideoWriter *video);
/* Waits for a write that is under way. */
void video_writer_free(VideoWriter *video);
