#include "base/avx2.h"
#include "optimise/kernels.h"

#if HAVE_AVX2

AVX2_INLINE Floats difference(const uint16_t *a, const uint16_t *b)
{
    return to_floats(sub32(load_wide(a), load_wide(b)));
}

AVX2 static void stakes(float *stake, const uint16_t *level, const uint16_t *original,
                        const uint16_t *luma, float gain, float unit, int width)
{
    int x = 0;
    for (; x + 8 <= width; x += 8) {
        const Floats error = difference(level + x, original + x);
        const Floats left = difference(luma + x, luma + x - 1);
        const Floats right = difference(luma + x + 1, luma + x);
        _mm256_storeu_ps(stake + x,
                         error * error * gain * (1 + (left * left + right * right) * (unit / 2)));
    }
    optimise_plain.stakes(stake + x, level + x, original + x, luma + x, gain, unit, width - x);
}

AVX2 static int first_above(const float *values, float limit, int count)
{
    int x = 0;
    while (x + 8 <= count && none(below(_mm256_set1_ps(limit), _mm256_loadu_ps(values + x))))
        x += 8;
    return x + optimise_plain.first_above(values + x, limit, count - x);
}

const OptimiseKernels optimise_avx2 = {stakes, first_above};

#endif
