/* The order in which pictures are coded, and what each predicts from.
 *
 * Every I picture is an IDR picture, and nothing predicts across it, since players cannot seek to
 * the frames that would. Groups follow it. Each ends in a P picture, which is coded first. The B
 * pictures before that follow by halving the gap again and again. */
#pragma once

#include "encode/hevc/sequence.h"

enum { GROUP_SIZE = 8 };

typedef struct {
    Slice slice;    /* without its QP */
    int dependants; /* the pictures of its group that predict from it, at first hand or not */
} Turn;

typedef struct {
    int keyint;  /* frames from one I picture to the next */
    int bframes; /* the most B pictures in a row, below GROUP_SIZE */
} Schedule;

/* Sets how many pictures a decoder must hold. */
void schedule_limits(Schedule schedule, Sequence *sequence);
/* Where the batch that starts at this frame ends, if the video is long enough. A batch is a group,
 * with the I picture before it if there is one. Without B pictures, it is one frame. */
int schedule_batch_end(Schedule schedule, int first);
/* The turns of a batch, in the order of coding. */
void schedule_batch(Schedule schedule, int first, int end, Turn turns[GROUP_SIZE + 1]);
