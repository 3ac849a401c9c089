/* The container that an output was made from. Commands count frames, so the frames' times, the
 * sound and all else that they do not change are fetched from here as the output is written. */
#pragma once

#include "formats/media/stream_facts.h"
#include "formats/video/request.h"

typedef struct {
    const Input *input;
    ReadSettings reading; /* chooses the track */
    AVFormatContext
        *container; /* NULL for a folder of time-stamped pictures, which has only times */
    AVStream *video;
    AVRational tick;
    Times times; /* of its frames, in ticks and in the order of showing */
    HiddenFrames hidden;
} Origin;

/* Close it even on failure. The input must be a file, and outlive it. */
bool origin_open(Origin *origin, const Input *input, ReadSettings reading);
bool origin_open_folder(Origin *origin, const char *path);
void origin_close(Origin *origin);

/* Reads the frames' times, and leaves the file at its start. */
bool origin_read_times(Origin *origin);
/* In ticks. Before the first frame and after the last, the pace goes on. */
int64_t origin_time(const Origin *origin, int64_t frame);
/* Whether frames lie too far from where this period would put them. */
bool origin_is_uneven(const Origin *origin, AVRational period);
/* Gives a stream the mastering display and light levels, and leaves the file at its start. */
bool origin_pass_light_levels(Origin *origin, AVStream *to);
