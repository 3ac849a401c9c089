/* The view model for cameras that stand anywhere: what an error in each pixel's level costs on its
 * own, as the mean over the target views of the squared luma error that it causes.
 *
 * The cost is worked out at knots that lie twice as far from the original each, on both sides.
 * Between them its root is interpolated, which is exact while it grows as a square. */
#pragma once

#include "encode/cost/target_view.h"
#include "encode/cost/walk.h"
#include "encode/hevc/inter.h"

/* Knot k is 2^k - 1 units from the original. */
enum { SPANS = 8 /* between knots, on a side */, ROOT_UNIT = 32 };

/* For one coding tree unit. A word has the roots at the two ends of a span, the nearer one first.
 * The spans above the original come before those below it. */
typedef struct {
    float spans_a_level; /* 1 / unit */
    uint32_t words[2 * SPANS][CTU_AREA];
    uint32_t spare[4]; /* is read with the last four */
} PixelCosts;

/* For the pixel at this place in the unit, in 1 / ROOT_UNIT^2. */
static inline float pixel_cost(const PixelCosts *costs, int at, int error)
{
    const float place = lesser((float)abs(error) * costs->spans_a_level + 1, (1 << SPANS) - 0.01F);
    uint32_t bits;
    memcpy(&bits, &place, sizeof bits);
    const uint32_t word = costs->words[(bits >> 23) - 127 + (error < 0) * SPANS][at];
    const float near = (float)(word & 0xffff), far = (float)(word >> 16);
    const float root = near + (far - near) * ((float)(bits & 0x7fffff) * 0x1p-23F);
    return root * root;
}

/* Squared luma errors for a run of pixels: at each knot but the original, and last at that. */
typedef float KnotSums[2 * SPANS + 1][RUN];

/* A run of the source, as one target view sees it. */
typedef struct {
    const TargetView *target_view;
    Mapping mapping;
    const uint32_t
        *quads;        /* of the whole texture: the luma of a pixel, to its right, and below both */
    int width, height; /* of the source */
    float level_step, least, most; /* nearness: of one level, and the ends of its range */
    float knots[2 * SPANS];        /* in levels */
    int x, y, count;
    const float *nearness;
    float tearing; /* the weight of a hole that a pixel moves through */
    /* From each pixel's eight neighbours: the sum of its squared luma differences from them, and
     * the levels that the farthest lies behind it. `border` is 1 along the picture's edge, and else
     * 0. */
    float rough[RUN], drop[RUN], border[RUN];
} PixelRun;

/* Sets the luma of each pixel's square of four. */
void quads_make(Picture *quads, const Picture *texture);
/* `original` is the unit's levels. Each target view counts on one row in `period`. */
void pixel_costs_fill(PixelCosts *costs, const Scene *scene, const Rays *rays, int left, int top,
                      int period, Samples original);
