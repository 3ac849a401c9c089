/* The per-pixel step of the lossy loop, on one row. With z the decoded depth, u the state and s(z)
 * a smoothed z:
 *
 *     y = the v between the original level and s(z) + u that minimises C(v) + W * (v - s(z) - u)^2
 *     u = u + rho * (z - y)
 *
 * and y - u goes to the encoder. This is ADMM with the encoder as the other step. The smoothing
 * pulls towards what is cheap to code wherever C does not resist. */
#pragma once

#include "optimise/steer/view_cost.h"

/* C for a row: the mean over these views. */
typedef struct {
    const ViewRow *views;
    int count;
    const FineRow *texture;
    const uint16_t *original;
} CostRow;

typedef struct {
    float weight, rho;
    int bits;
    bool zero_invalid;
} SteerStep;

enum {
    STATE_ZERO = 1 << 15, /* u is stored as STATE_ZERO + u / state_unit() */
    /* The search tries levels 1/256 of the scale apart, and after this many it strides wider. */
    FINE_TRIES = 12,
};

static inline float state_unit(int bits)
{
    return (float)(1 << bits) / STATE_ZERO;
}

/* `smooth` is s(z) scaled to 16 bits. Updates `state`, and writes y - u to `steered`. */
void steer_pixels(const CostRow *cost, const SteerStep *step, const uint16_t *decoded,
                  const uint16_t *smooth, uint16_t *state, uint16_t *steered, int first, int end);
/* costs[x] = C(levels[x]) */
void cost_pixels(const CostRow *cost, const uint16_t *levels, float *costs, int first, int end);
