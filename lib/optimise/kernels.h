/* The hot loops of the paper's methods. */
#pragma once

#include <stdint.h>

#include "base/simd.h"

typedef struct {
    /* stake[x] = d of giving pixel x this level. */
    void (*stakes)(float *stake, const uint16_t *level, const uint16_t *original,
                   const uint16_t *luma, float gain, float unit, int width);
    /* The index of the first value above the limit, or `count`. */
    int (*first_above)(const float *values, float limit, int count);
} OptimiseKernels;

DECLARE_KERNELS(OptimiseKernels, optimise)
