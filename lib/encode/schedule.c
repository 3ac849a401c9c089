#include "encode/schedule.h"

#include "base/number.h"

void schedule_limits(Sequence *sequence, int keyint)
{
    sequence->reordered = 0;
    while (1 << sequence->reordered < min_int(keyint, GROUP_SIZE))
        sequence->reordered++;
    sequence->kept = keyint > 1 ? sequence->reordered + 1 : 0;
}

int schedule_next_anchor(int anchor, int keyint)
{
    const int left = keyint - anchor % keyint, groups = (left - 1) / GROUP_SIZE + 1;
    return anchor + (left - 1) / groups + 1;
}

Turn schedule_first(void)
{
    return (Turn){.slice = {.type = SLICE_I, .nal = NAL_IDR_N_LP}};
}

/* The B pictures between the first two pictures that `around` keeps. */
static Turn *add_between(Turn *turn, const Slice *around, bool leading)
{
    const int before = around->kept[0], after = around->kept[1], middle = (before + after) / 2;
    if (middle == before)
        return turn;
    Slice slice = *around;
    const bool used = after - before > 2;
    slice.type = SLICE_B;
    slice.nal = leading ? (used ? NAL_RASL_R : NAL_RASL_N) : (used ? NAL_TRAIL_R : NAL_TRAIL_N);
    slice.order = middle;
    slice.reference[0] = before;
    slice.reference[1] = after;
    *turn++ = (Turn){slice, after - before - 2};

    Slice earlier = {.kept = {before, middle}, .kept_count = slice.kept_count + 1};
    for (int i = 1; i < slice.kept_count; i++)
        earlier.kept[i + 1] = slice.kept[i];
    slice.kept[0] = middle;
    return add_between(add_between(turn, &earlier, leading), &slice, leading);
}

void schedule_group(int anchor, int last, int keyint, Turn turns[GROUP_SIZE])
{
    const bool key = last % keyint == 0;
    turns[0] = (Turn){{.type = key ? SLICE_I : SLICE_P,
                       .nal = key ? NAL_CRA : NAL_TRAIL_R,
                       .order = last,
                       .reference = {anchor, anchor},
                       .kept = {anchor},
                       .kept_count = !key || last - anchor > 1},
                      last - anchor - 1};
    add_between(turns + 1, &(Slice){.kept = {anchor, last}, .kept_count = 2}, key);
}
