/* The order in which pictures are coded, and what each predicts from.
 *
 * A group ends in an anchor, an I or P picture, which is coded first. The B pictures before it
 * follow by halving the gap again and again. An I picture's group is open: its B pictures also
 * predict from the anchor before, and a player that starts there leaves them out. */
#pragma once

#include "hevc/sequence.h"

enum { GROUP_SIZE = 8 };

typedef struct {
    Slice slice;    /* without its QP */
    int dependants; /* the pictures of its group that predict from it, at first hand or not */
} Turn;

/* Sets how many pictures a decoder must hold. */
void schedule_limits(Sequence *sequence, int keyint);
/* The order of the anchor that follows this one, if the video is long enough. */
int schedule_next_anchor(int anchor, int keyint);
Turn schedule_first(void);
/* The turns of the pictures after `anchor` up to `last`, in the order of coding. */
void schedule_group(int anchor, int last, int keyint, Turn turns[GROUP_SIZE]);
