/* Video, a frame at a time: Y4M or raw, or another file through dcat. */
#pragma once

#include "base/output.h"
#include "formats/video/request.h"
#include "formats/video/y4m.h"

typedef struct VideoWriter VideoWriter;

/* `updated` is as for output_open(). Refuses a terminal. */
VideoWriter *video_create(const char *path, const char *updated, const VideoFormat *format);
/* Frames that are encoded within the process. They have the video's shape. */
typedef struct {
    void *context;
    bool (*write)(void *context, const Picture *frame);
    bool (*finish)(void *context);
    void (*close)(void *context);
} FrameSink;

VideoWriter *video_create_through_dcat(const char *path, const VideoFormat *format,
                                       const WriteSettings *request);
VideoWriter *video_create_on(FrameSink sink, const VideoFormat *format);
/* The picture has the video's size and bit depth. Its chroma is dropped, resampled or made up to
 * fit; its luma is written as it is. */
bool video_write(VideoWriter *video, const Picture *picture);
/* The same, but if `behind`, on a thread of its own. The picture must then stay as it is until the
 * next call or video_finish() has returned, which is also where a failure shows. */
bool video_write_behind(VideoWriter *video, const Picture *picture, bool behind);
/* For another command, the next frame of Y4M says its time. */
void video_tell_time(VideoWriter *video, int64_t time);
/* Must follow the last frame. */
bool video_finish(VideoWriter *video);
/* Waits for a write that is under way. */
void video_writer_free(VideoWriter *video);
