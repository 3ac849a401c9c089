/* AVX2 versions of the general kernels of kernels.c. Depth is mostly flat, so several first ask
 * whether a block has a single value. */
#include "core/avx2.h"

#if HAVE_AVX2

/* Two vectors of 32-bit values as one of 16-bit values, in order. */
AVX2_INLINE Ints narrow(Ints low, Ints high)
{
    return _mm256_permute4x64_epi64(_mm256_packus_epi32(low, high), 0xd8);
}

AVX2_INLINE Ints entries(const uint16_t *levels, const uint16_t *table)
{
    if (all_are(load(levels), *levels))
        return all16(table[*levels]);
    return narrow(gather16(table, load_wide(levels)), gather16(table, load_wide(levels + 8)));
}

AVX2 static void look_up(uint16_t *to, const uint16_t *levels, const uint16_t *table, int width)
{
    if (width < 16)
        plain_kernels.look_up(to, levels, table, width);
    for (int x = 0; x + 16 <= width; x = next_block(x, width))
        store(to + x, entries(levels + x, table));
}

AVX2 static void land(int16_t *column, const uint16_t *depth, const int16_t *offset,
                      bool zero_invalid, int width)
{
    if (width < 16)
        plain_kernels.land(column, depth, offset, zero_invalid, width);
    for (int x = 0; x + 16 <= width; x = next_block(x, width)) {
        const Ints to = add16(count16_from(x), entries(depth + x, (const uint16_t *)offset));
        const Ints invalid = and_bits(equal16(load(depth + x), zero()), all16(-zero_invalid));
        /* Without a sign, a column left of the picture is a large one. */
        store(column + x, _mm256_min_epu16(or_bits(to, invalid), all16(width)));
    }
}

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
    plain_kernels.stakes(stake + x, level + x, original + x, luma + x, gain, unit, width - x);
}

AVX2 static int first_above(const float *values, float limit, int count)
{
    int x = 0;
    while (x + 8 <= count && none(below(_mm256_set1_ps(limit), _mm256_loadu_ps(values + x))))
        x += 8;
    return x + plain_kernels.first_above(values + x, limit, count - x);
}

AVX2 static int first_zero(const uint16_t *values, int count)
{
    int x = 0;
    for (; x + 16 <= count; x += 16) {
        const unsigned zeros = (unsigned)_mm256_movemask_epi8(equal16(load(values + x), zero()));
        if (zeros)
            return x + __builtin_ctz(zeros) / 2;
    }
    return x + plain_kernels.first_zero(values + x, count - x);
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

/* Eight results, each with its own position and filter. */
AVX2_INLINE Ints filter_scattered(const uint16_t *row, Ints eighths, int width)
{
    int32_t at[8], phase[8];
    store(at,
          clamp32(_mm256_srai_epi32(eighths, 3), all32(-FILTER_TAPS), all32(width + FILTER_TAPS)));
    store(phase, _mm256_slli_epi32(and_bits(eighths, all32(7)), 3));
    /* Loads from memory are cheaper than the lane extractions that a compiler would choose. */
    __asm__("" : "+m"(at), "+m"(phase));
    const int16_t *taps = (const int16_t *)interpolation_filter;
    Ints sums[4];
    for (int i = 0; i < 4; i++)
        sums[i] = _mm256_madd_epi16(
            _mm256_set_m128i(load_half(row - 3 + at[i + 4]), load_half(row - 3 + at[i])),
            _mm256_set_m128i(load_half(taps + phase[i + 4]), load_half(taps + phase[i])));
    const Ints sum =
        _mm256_hadd_epi32(_mm256_hadd_epi32(sums[0], sums[1]), _mm256_hadd_epi32(sums[2], sums[3]));
    return _mm256_srai_epi32(add32(sum, all32(1 << (FILTER_BITS - 1))), FILTER_BITS);
}

AVX2 static void resample(uint16_t *to, const uint16_t *row, const uint16_t *code, int step,
                          int origin, int top, int width)
{
    if (width < 16)
        plain_kernels.resample(to, row, code, step, origin, top, width);
    for (int x = 0; x + 16 <= width; x = next_block(x, width)) {
        const int first = 8 * x + step * code[x] + origin, at = first >> 3;
        if (all_are(load(code + x), code[x]) && at >= -FILTER_TAPS &&
            at + 15 <= width + FILTER_TAPS) {
            store(to + x,
                  filter_block(row + at - 3, interpolation_filter[first & 7], FILTER_TAPS, top));
            continue;
        }
        Ints halves[2];
        for (int i = 0; i < 2; i++) {
            const Ints moved = _mm256_mullo_epi32(load_wide(code + x + 8 * i), all32(step));
            const Ints own = _mm256_slli_epi32(count_from(x + 8 * i), 3);
            halves[i] = filter_scattered(row, add32(add32(own, all32(origin)), moved), width);
        }
        store(to + x, _mm256_min_epu16(narrow(halves[0], halves[1]), all16(top)));
    }
}

AVX2 static void mix(uint16_t *to, const uint16_t *a, const uint16_t *b, const uint16_t *weight,
                     int width)
{
    if (width < 16)
        plain_kernels.mix(to, a, b, weight, width);
    for (int x = 0; x + 16 <= width; x = next_block(x, width)) {
        const Ints twice = _mm256_slli_epi16(sub16(load(b + x), load(a + x)), 1);
        const Ints share = _mm256_slli_epi16(load(weight + x), 14 - WEIGHT_BITS);
        store(to + x, add16(load(a + x), _mm256_mulhrs_epi16(twice, share)));
    }
}

AVX2 static void filter4(uint16_t *to, const uint16_t *row, const int16_t taps[4], int top,
                         int width)
{
    if (width < 16)
        plain_kernels.filter4(to, row, taps, top, width);
    for (int x = 0; x + 16 <= width; x = next_block(x, width))
        store(to + x, filter_block(row + x - 1, taps, 4, top));
}

AVX2 static void weigh(uint16_t *to, const uint16_t *const *rows, const uint16_t *weights,
                       int count, int width)
{
    if (width < 16)
        plain_kernels.weigh(to, rows, weights, count, width);
    for (int x = 0; x + 16 <= width; x = next_block(x, width)) {
        Ints sum = zero();
        for (int i = 0; i < count; i++)
            sum = add16(sum, _mm256_mulhi_epu16(load(rows[i] + x), all16(weights[i])));
        store(to + x, _mm256_adds_epu16(sum, all16(count / 2)));
    }
}

void use_avx2_rows(Kernels *table)
{
    table->look_up = look_up;
    table->land = land;
    table->stakes = stakes;
    table->first_above = first_above;
    table->first_zero = first_zero;
    table->resample = resample;
    table->mix = mix;
    table->filter4 = filter4;
    table->weigh = weigh;
}

#endif
