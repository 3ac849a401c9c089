/* The hot loops of rendering. */
#pragma once

#include "base/picture.h"
#include "base/simd.h"
#include "render/rectified/blend.h"

enum { FILTER_TAPS = 8, FILTER_PHASES = 8 };

/* Interpolation in eighths of a sample; tap 3 lies on the sample at or before the position. */
extern const int16_t interpolation_filter[FILTER_PHASES][FILTER_TAPS];

typedef struct {
    /* The index of the first 0, or `count`. */
    int (*first_zero)(const uint16_t *values, int count);
    /* to[x] = table[levels[x]]. The table has at least 256 entries. */
    void (*look_up_bytes)(uint16_t *to, const uint8_t *levels, const uint16_t *table, int width);
    /* to[x] = row[2 * x]. The row has ROW_MARGIN. */
    void (*halve)(uint16_t *to, const uint16_t *row, int width);
    /* to[x] = from at x + (step * code[x] + origin) / 8, cut to 0..top, for each of the rows. They
     * have ROW_MARGIN, and positions beyond it are drawn in. No sample is above `top`, and `step`
     * is not 0. */
    void (*resample)(TextureRows rows, const uint16_t *code, int step, int origin, int top,
                     int width);
    /* to[x] = a[x] + (b[x] - a[x]) * weight[x] / FULL_WEIGHT */
    void (*mix)(uint16_t *to, const uint16_t *a, const uint16_t *b, const uint16_t *weight,
                int width);

    /* These are described beside their plain versions, in warp.h and blend.h. */
    void (*grow_objects)(uint16_t *to, const uint16_t *codes, const uint16_t *luma, int bits,
                         int width);
    void (*warp_codes)(const Warp *warp, const uint16_t *codes, int width, uint16_t *seen);
    void (*blend_weights)(const Blend *blend, const uint16_t *seen_a, const uint16_t *seen_b,
                          int width, uint16_t *weight, uint16_t *nearness);
    void (*soften_edges)(uint16_t *to, const ShownRow rows[3], int edge, int width);
} RenderKernels;

DECLARE_KERNELS(RenderKernels, render)
