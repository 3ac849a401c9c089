/* The hot loops of the steering step. */
#pragma once

#include "base/picture.h"
#include "base/simd.h"
#include "optimise/steer/steer.h"

typedef struct {
    /* to[x] = the sum of taps[i] * row[x + i - 1] / 64, cut to 0..top. */
    void (*filter4)(uint16_t *to, const uint16_t *row, const int16_t taps[4], int top, int width);
    /* to[x] = the sum of rows[i][x] * weights[i] / 65536. The weights add up to 65536. */
    void (*weigh)(uint16_t *to, const uint16_t *const *rows, const uint16_t *weights, int count,
                  int width);

    /* These are described beside their plain versions, in steer.h. */
    void (*steer_pixels)(const CostRow *cost, const SteerStep *step, const uint16_t *decoded,
                         const uint16_t *smooth, uint16_t *state, uint16_t *steered, int first,
                         int end);
    void (*cost_pixels)(const CostRow *cost, const uint16_t *levels, float *costs, int first,
                        int end);
} SteerKernels;

DECLARE_KERNELS(SteerKernels, steer)
