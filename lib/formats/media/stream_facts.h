/* What FFmpeg's demuxers and decoders tell of a video stream, beside its samples. */
#pragma once

#include "base/times.h"
#include "formats/media/libav.h"
#include "pack/code_table.h"

/* Where frames come at uneven times, the mean rate keeps the length of the video. */
AVRational stream_rate(const AVStream *stream, bool matroska);
/* Y4M's letter, or 0. */
char frame_interlacing(const AVFrame *frame);
/* Changes the scale and the range, if the frame has a note of them. */
void frame_read_notes(const AVFrame *frame, VideoFormat *format);
/* NULL if there is no such tag. */
const char *tag_value(const AVDictionary *metadata, const char *name);
/* As code_table_find(). */
bool stream_code_table(const AVFormatContext *container, const AVStream *stream, CodeTable *table);
/* Whether the stream is FFV1 of the kind that we write. */
bool stream_is_our_ffv1(const AVStream *stream);
/* From one of the stream's time stamps to microseconds. */
int64_t stream_time(const AVFormatContext *container, const AVStream *stream, int64_t stamp);
/* Reads the container to its end, and adds the time stamps of the frames that are shown. Returns
 * how many more there are, which an MP4's edit list hides: before the first, and later. */
typedef struct {
    int64_t leading, later;
} HiddenFrames;
HiddenFrames stream_list_stamps(AVFormatContext *container, const AVStream *stream, Times *stamps);
