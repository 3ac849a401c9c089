/* The hot loops over rows. The plain C version of each is its specification, and a vector version
 * must give the same bytes. No output may overlap an input. */
#pragma once

#include "base/rows.h"
#include "render/blend.h"
#include "steer/steer.h"

enum {
    FILTER_TAPS = 8,
    FILTER_PHASES = 8,
    FILTER_BITS = 6,
};

/* Interpolation in eighths of a sample; tap 3 lies on the sample at or before the position. */
extern const int16_t interpolation_filter[FILTER_PHASES][FILTER_TAPS];

typedef struct {
    /* to[x] = table[levels[x]]. The table has one entry to spare. */
    void (*look_up)(uint16_t *to, const uint16_t *levels, const uint16_t *table, int width);
    /* column[x] = x + offset[depth[x]], or `width` outside the picture or without depth. */
    void (*land)(int16_t *column, const uint16_t *depth, const int16_t *offset, bool zero_invalid,
                 int width);
    /* stake[x] = d of giving pixel x this level. */
    void (*stakes)(float *stake, const uint16_t *level, const uint16_t *original,
                   const uint16_t *luma, float gain, float unit, int width);
    /* The index of the first value above the limit, or `count`. */
    int (*first_above)(const float *values, float limit, int count);
    /* The index of the first 0, or `count`. */
    int (*first_zero)(const uint16_t *values, int count);
    /* to[x] = the row at x + (step * code[x] + origin) / 8, cut to 0..top. The row has ROW_MARGIN,
     * and positions beyond it are drawn in. */
    void (*resample)(uint16_t *to, const uint16_t *row, const uint16_t *code, int step, int origin,
                     int top, int width);
    /* to[x] = a[x] + (b[x] - a[x]) * weight[x] / FULL_WEIGHT */
    void (*mix)(uint16_t *to, const uint16_t *a, const uint16_t *b, const uint16_t *weight,
                int width);
    /* to[x] = the sum of taps[i] * row[x + i - 1] / 64, cut to 0..top. */
    void (*filter4)(uint16_t *to, const uint16_t *row, const int16_t taps[4], int top, int width);
    /* to[x] = the sum of rows[i][x] * weights[i] / 65536. The weights add up to 65536. */
    void (*weigh)(uint16_t *to, const uint16_t *const *rows, const uint16_t *weights, int count,
                  int width);

    /* These are described beside their plain versions, in warp.h, blend.h and steer.h. */
    void (*grow_objects)(uint16_t *to, const uint16_t *codes, const uint16_t *luma, int bits,
                         int width);
    void (*warp_codes)(const Warp *warp, const uint16_t *codes, int width, uint16_t *seen);
    void (*blend_weights)(const Blend *blend, const uint16_t *seen_a, const uint16_t *seen_b,
                          int width, uint16_t *weight, uint16_t *nearness);
    void (*soften_edges)(uint16_t *to, const ShownRow rows[3], int edge, int width);
    void (*steer_pixels)(const CostRow *cost, const SteerStep *step, const uint16_t *decoded,
                         const uint16_t *smooth, uint16_t *state, uint16_t *steered, int first,
                         int end);
    void (*cost_pixels)(const CostRow *cost, const uint16_t *levels, float *costs, int first,
                        int end);
} Kernels;

extern const Kernels plain_kernels;
/* The fastest that this processor runs, or the plain ones if DEPTHOPT_NO_SIMD is set. */
const Kernels *kernels(void);
