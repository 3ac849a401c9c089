/* The hot loops of the encoder's search. Widths are multiples of 4. */
#pragma once

#include "base/simd.h"
#include "encode/columns.h"

/* What it costs to be d > 0 levels outside low..high: weight * (d + lead)^2, and linear beyond the
 * knee. */
typedef struct {
    const uint16_t *low, *high;
    const float *weights;
    int stride, knee, lead;
} Drift;

typedef struct {
    /* The change that a patch makes to the costs of one target, whose rows begin with the patch's
     * first. With `keep`, the limits and costs become the new ones. */
    int64_t (*walk)(const Walk *rows, const Patch *patch, bool keep);
    /* draw_pixels() for a whole row. */
    void (*draw)(const Walk *walk, Drawing *drawing);
    /* These two are in columns.h. */
    void (*interpolate)(uint32_t *phases, const uint16_t *luma, int length);
    int (*price)(int32_t *words, const DrawnRows *rows, int width);
    /* Rows are added up in eight lanes, by x modulo 8, and then the lanes in order. */
    float (*drift)(const Drift *drift, const Patch *patch);
    /* The sum of |a - b - offset|. */
    int (*distance)(const uint16_t *a, int a_stride, const uint16_t *b, int b_stride, int offset,
                    int width, int height);
} EncodeKernels;

extern const EncodeKernels encode_plain, encode_avx2;

static inline const EncodeKernels *encode_kernels(void)
{
    return FASTEST_KERNELS(encode_plain, encode_avx2);
}

static inline float add_lanes(const float lanes[8])
{
    float sum = 0;
    for (int i = 0; i < 8; i++)
        sum += lanes[i];
    return sum;
}
