/* The hot loops that several subjects share. */
#pragma once

#include <stdint.h>

#include "base/simd.h"

typedef struct {
    /* to[x] = table[levels[x]]. The table has one entry to spare. */
    void (*look_up)(uint16_t *to, const uint16_t *levels, const uint16_t *table, int width);
    /* The low byte of each sample. */
    void (*to_bytes)(uint8_t *to, const uint16_t *row, int width);
    /* column[x] = x + offset[depth[x]], or `width` outside the picture or without depth. */
    void (*land)(int16_t *column, const uint16_t *depth, const int16_t *offset, bool zero_invalid,
                 int width);
    /* The sum of |a - b - offset|. Widths are multiples of 4. */
    int (*distance)(const uint16_t *a, int a_stride, const uint16_t *b, int b_stride, int offset,
                    int width, int height);
} RowKernels;

DECLARE_KERNELS(RowKernels, row)
