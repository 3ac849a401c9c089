/* Blending: how much each warped view gives to a pixel, and how objects meet. All rows have
 * ROW_MARGIN. */
#pragma once

#include "render/rectified/warp.h"

enum {
    WEIGHT_BITS = 6,
    FULL_WEIGHT = 1 << WEIGHT_BITS,
    NEAREST = 16000,
    /* Views that differ by more than this show different surfaces, and the nearer one wins. */
    OTHER_SURFACE = NEAREST * 35 / 100,
    /* This close to a hole, a view may show a trace of the object that made it, and counts half. */
    HOLE_REACH = 2,
    /* At an edge, each neighbour along the row, or the column, has this many sixteenths. */
    SOFT_ACROSS = 3,
    SOFT_DOWN = 2,
};

/* Turns a view's code into nearness, which is 1/Z on a scale from 1 to NEAREST that both views
 * share: ((code << lift) * gain >> 16) + offset. */
typedef struct {
    int lift, gain, offset;
} Nearness;

typedef struct {
    Nearness nearness[2];
    int weight; /* of the second view where both show the same surface */
    int edge;   /* EDGE_QUARTERS as nearness */
} Blend;

Blend blend_of(const Warp *warps, const Disparity *disparities, int count);

/* For each column, the weight of the second view, and the nearness of what is shown: 0 in a hole.
 * The margins of `seen` are not 0. */
void blend_weights(const Blend *blend, const uint16_t *seen_a, const uint16_t *seen_b, int width,
                   uint16_t *weight, uint16_t *nearness);

/* Both repeat their end samples in the margins. */
typedef struct {
    uint16_t *luma, *nearness;
} ShownRow;

/* The middle one of three rows, blurred across the edges of objects as a camera would show them. */
void soften_edges(uint16_t *to, const ShownRow rows[3], int edge, int width);
