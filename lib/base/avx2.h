/* Short names for the operations that the AVX2 kernels share. Only functions marked AVX2 use these
 * instructions. */
#pragma once

#include <stdint.h>

#include "base/picture.h"
#include "base/simd.h"

#if HAVE_AVX2

#include <immintrin.h>

#define AVX2 __attribute__((target("avx2")))
#define AVX2_INLINE AVX2 static inline __attribute__((always_inline))

typedef __m256i Ints;
typedef __m256 Floats;

#define zero _mm256_setzero_si256
#define and_bits _mm256_and_si256
#define all32 _mm256_set1_epi32
#define add32 _mm256_add_epi32
#define sub32 _mm256_sub_epi32
#define above32 _mm256_cmpgt_epi32
#define or_bits _mm256_or_si256
#define but_not(value, mask) _mm256_andnot_si256(mask, value)
#define all16(value) _mm256_set1_epi16((short)(value))
#define add16 _mm256_add_epi16
#define sub16 _mm256_sub_epi16
#define above16 _mm256_cmpgt_epi16
#define equal16 _mm256_cmpeq_epi16
#define to_floats _mm256_cvtepi32_ps
#define to_ints _mm256_cvtps_epi32 /* rounds as lrintf() does */

/* Steps through a row of at least 16 samples. The last block overlaps the one before it. */
static inline int next_block(int x, int width)
{
    /* As a branch, this does not hold up the next block. */
    if (__builtin_expect_with_probability(x + 32 <= width, true, 0.999))
        return x + 16;
    return x + 16 == width ? width : width - 16;
}

AVX2_INLINE Ints load(const void *from)
{
    return _mm256_loadu_si256(from);
}

AVX2_INLINE void store(void *to, Ints values)
{
    _mm256_storeu_si256(to, values);
}

AVX2_INLINE Ints pick(Ints mask, Ints under, Ints elsewhere)
{
    return _mm256_blendv_epi8(elsewhere, under, mask);
}

AVX2_INLINE bool all_are(Ints values, int value)
{
    return _mm256_movemask_epi8(equal16(values, all16(value))) == -1;
}

AVX2_INLINE Ints count16_from(int first)
{
    return add16(all16(first),
                 _mm256_setr_epi16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15));
}

AVX2_INLINE __m128i load_half(const void *from)
{
    return _mm_loadu_si128(from);
}

AVX2_INLINE __m128i load_quarter(const void *from)
{
    return _mm_loadl_epi64(from);
}

AVX2_INLINE void store_half(void *to, __m128i values)
{
    _mm_storeu_si128(to, values);
}

/* 16, 8 or 4 samples, from the first lane on. */
AVX2_INLINE Ints load_some(const void *from, int count)
{
    return count == 16 ? load(from)
                       : _mm256_zextsi128_si256(count == 8 ? load_half(from) : load_quarter(from));
}

AVX2_INLINE void store_some(void *to, Ints values, int count)
{
    if (count == 16)
        store(to, values);
    else if (count == 8)
        store_half(to, _mm256_castsi256_si128(values));
    else
        _mm_storel_epi64(to, _mm256_castsi256_si128(values));
}

/* Runs `columns` over strips of a block that are as wide as they can be. */
#define IN_STRIPS(width, columns, ...)                                                             \
    do {                                                                                           \
        int x = 0;                                                                                 \
        for (; x + 16 <= (width); x += 16)                                                         \
            columns(x, 16, __VA_ARGS__);                                                           \
        if ((width)&8)                                                                             \
            columns(x, 8, __VA_ARGS__);                                                            \
        if ((width)&4)                                                                             \
            columns((width)-4, 4, __VA_ARGS__);                                                    \
    } while (0)

/* Eight 16-bit samples as 32-bit ones, and back with saturation. */
AVX2_INLINE Ints load_wide(const uint16_t *from)
{
    return _mm256_cvtepu16_epi32(load_half(from));
}

AVX2_INLINE void store_narrow(void *to, Ints values)
{
    _mm_storeu_si128(
        to, _mm_packus_epi32(_mm256_castsi256_si128(values), _mm256_extracti128_si256(values, 1)));
}

/* Reads one entry past each index. */
AVX2_INLINE Ints gather16(const uint16_t *table, Ints index)
{
    return and_bits(_mm256_i32gather_epi32((const void *)table, index, 2), all32(0xffff));
}

AVX2_INLINE Ints count_from(int first)
{
    return add32(all32(first), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
}

AVX2_INLINE Ints clamp32(Ints value, Ints low, Ints high)
{
    return _mm256_min_epi32(_mm256_max_epi32(value, low), high);
}

AVX2_INLINE Ints below(Floats a, Floats b)
{
    return (Ints)_mm256_cmp_ps(a, b, _CMP_LT_OQ);
}

/* The values under the mask, and 0 elsewhere. */
AVX2_INLINE Floats where(Ints mask, Floats values)
{
    return _mm256_and_ps((Floats)mask, values);
}

AVX2_INLINE Floats either(Ints mask, Floats under, Floats elsewhere)
{
    return _mm256_blendv_ps(elsewhere, under, (Floats)mask);
}

AVX2_INLINE bool none(Ints mask)
{
    return _mm256_testz_si256(mask, mask);
}

/* Two vectors of 32-bit values as one of 16-bit values, in order. */
AVX2_INLINE Ints narrow(Ints low, Ints high)
{
    return _mm256_permute4x64_epi64(_mm256_packus_epi32(low, high), 0xd8);
}

/* Depth is mostly flat, so this first asks whether the 16 levels are one. */
AVX2_INLINE Ints entries(const uint16_t *levels, const uint16_t *table)
{
    if (all_are(load(levels), *levels))
        return all16(table[*levels]);
    return narrow(gather16(table, load_wide(levels)), gather16(table, load_wide(levels + 8)));
}

/* Adds eight 32-bit values to four 64-bit sums. Any two that meet must fit 32 bits. */
AVX2_INLINE Ints add_wide(Ints sums, Ints values)
{
    const __m128i pairs =
        _mm_add_epi32(_mm256_castsi256_si128(values), _mm256_extracti128_si256(values, 1));
    return _mm256_add_epi64(sums, _mm256_cvtepi32_epi64(pairs));
}

/* Sixteen neighbouring results of one filter, which has an even number of taps. */
AVX2_INLINE Ints filter_block(const uint16_t *from, const int16_t *taps, int count, int top)
{
    Ints even = all32(1 << (FILTER_BITS - 1)), odd = even;
    for (int i = 0; i < count; i += 2) {
        const Ints pair = _mm256_broadcastd_epi32(_mm_loadu_si32(taps + i));
        even = add32(even, _mm256_madd_epi16(load(from + i), pair));
        odd = add32(odd, _mm256_madd_epi16(load(from + i + 1), pair));
    }
    const Ints both = _mm256_blend_epi16(_mm256_srai_epi32(even, FILTER_BITS),
                                         _mm256_slli_epi32(odd, 16 - FILTER_BITS), 0xaa);
    return _mm256_min_epi16(_mm256_max_epi16(both, zero()), all16(top));
}

#endif
