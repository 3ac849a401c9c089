#include "base/avx2.h"
#include "geometry/kernels.h"

#if HAVE_AVX2

AVX2 static void land(int16_t *column, const uint16_t *depth, const int16_t *offset,
                      bool zero_invalid, int width)
{
    if (width < 16)
        geometry_plain.land(column, depth, offset, zero_invalid, width);
    for (int x = 0; x + 16 <= width; x = next_block(x, width)) {
        const Ints to = add16(count16_from(x), entries(depth + x, (const uint16_t *)offset));
        const Ints invalid = and_bits(equal16(load(depth + x), zero()), all16(-zero_invalid));
        /* Without a sign, a column left of the picture is a large one. */
        store(column + x, _mm256_min_epu16(or_bits(to, invalid), all16(width)));
    }
}

const GeometryKernels geometry_avx2 = {
    .land = land,
};

#endif
