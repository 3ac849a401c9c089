/* The hot loops of prediction and transforms. Widths are multiples of 4. */
#pragma once

#include <stdint.h>

#include "base/simd.h"

enum {
    LUMA_TAPS = 8,
    PRECISE_BITS = 14,      /* of interpolated samples */
    PRECISE_ZERO = 1 << 13, /* taken off them, so that they fit 16 bits */
};

typedef struct {
    const int16_t *taps;
    int step; /* from one tap's sample to the next */
    int shift, offset;
} Filter;

/* Of matrices that all have rows of `size`. */
typedef struct {
    int size;
    int rows, inner, columns; /* the part that counts; `rows` and `inner` are even */
    int shift;
} Product;

typedef struct {
    /* Row y is the line at 1 + x + (y + 1) * angle / 32, interpolated linearly. */
    void (*angular)(uint16_t *to, const uint16_t *line, int size, int angle, bool transposed);
    /* to = (the sum of taps[i] * from[i * step] >> shift) - offset, in rows without gaps. */
    void (*filter)(int16_t *to, const int16_t *from, int stride, Filter filter, int width,
                   int height);
    /* The mean of two interpolated blocks, at this bit depth. */
    void (*average)(uint16_t *to, int stride, const int16_t *a, const int16_t *b, int bits,
                    int width, int height);
    /* to = a * b >> shift, rounded and cut to 16 bits. */
    void (*multiply)(int16_t *to, const int16_t *a, const int16_t *b, Product product);
    /* The sums, cut to the bit depth. The count is a multiple of 16. */
    void (*add_residual)(uint16_t *to, const uint16_t *prediction, const int16_t *residual,
                         int bits, int count);
} HevcKernels;

DECLARE_KERNELS(HevcKernels, hevc)
