/* The hot loop of finding occlusions. */
#pragma once

#include <stdint.h>

#include "base/simd.h"

typedef struct {
    /* column[x] = x + offset[depth[x]], or `width` outside the picture or without depth. */
    void (*land)(int16_t *column, const uint16_t *depth, const int16_t *offset, bool zero_invalid,
                 int width);
} GeometryKernels;

extern const GeometryKernels geometry_plain, geometry_avx2;

static inline const GeometryKernels *geometry_kernels(void)
{
    return FASTEST_KERNELS(geometry_plain, geometry_avx2);
}
