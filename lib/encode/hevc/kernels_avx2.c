#include "base/avx2.h"
#include "encode/hevc/kernels.h"
#include "encode/hevc/sequence.h"

#if HAVE_AVX2

/* Up to eight samples of one row of angular(). */
AVX2_INLINE __m128i angular_row(const uint16_t *line, int y, int angle, bool four)
{
    const uint16_t *from = line + 1 + ((y + 1) * angle >> 5);
    const __m128i a = four ? load_quarter(from) : load_half(from);
    const __m128i b = four ? load_quarter(from + 1) : load_half(from + 1);
    const __m128i part = _mm_set1_epi16((short)(((y + 1) * angle & 31) << 10));
    return _mm_add_epi16(a, _mm_mulhrs_epi16(_mm_sub_epi16(b, a), part));
}

AVX2_INLINE void angular_4x4(uint16_t *to, const uint16_t *line, int angle, bool transposed)
{
    __m128i r[4];
    for (int y = 0; y < 4; y++)
        r[y] = angular_row(line, y, angle, true);
    const __m128i upper = _mm_unpacklo_epi16(r[0], r[1]), lower = _mm_unpacklo_epi16(r[2], r[3]);
    store_half(to, transposed ? _mm_unpacklo_epi32(upper, lower) : _mm_unpacklo_epi64(r[0], r[1]));
    store_half(to + 8,
               transposed ? _mm_unpackhi_epi32(upper, lower) : _mm_unpacklo_epi64(r[2], r[3]));
}

/* Three rounds of interleaving each row with the one four below it transpose eight. */
AVX2_INLINE void transpose_8x8(__m128i rows[8])
{
    for (int round = 0; round < 3; round++) {
        __m128i mixed[8];
        for (int i = 0; i < 4; i++) {
            mixed[2 * i] = _mm_unpacklo_epi16(rows[i], rows[i + 4]);
            mixed[2 * i + 1] = _mm_unpackhi_epi16(rows[i], rows[i + 4]);
        }
        for (int i = 0; i < 8; i++)
            rows[i] = mixed[i];
    }
}

AVX2 static void angular(uint16_t *to, const uint16_t *line, int size, int angle, bool transposed)
{
    if (size == 4) {
        angular_4x4(to, line, angle, transposed);
        return;
    }
    for (int y = 0; y < size; y += 8)
        for (int x = 0; x < size; x += 8) {
            __m128i rows[8];
            for (int i = 0; i < 8; i++)
                rows[i] = angular_row(line + x, y + i, angle, false);
            if (transposed)
                transpose_8x8(rows);
            uint16_t *block = to + (transposed ? x * size + y : y * size + x);
            for (int i = 0; i < 8; i++)
                store_half(block + i * size, rows[i]);
        }
}

AVX2_INLINE Ints pair_at(const int16_t *from)
{
    return _mm256_broadcastd_epi32(_mm_loadu_si32(from));
}

/* Two vectors of sums, from the low and the high halves of interleaved samples, as 16 bits. */
AVX2_INLINE Ints shifted(Ints low, Ints high, int shift)
{
    return _mm256_packs_epi32(_mm256_srav_epi32(low, all32(shift)),
                              _mm256_srav_epi32(high, all32(shift)));
}

AVX2_INLINE void filter_strip(int x, int count, int16_t *to, const int16_t *from, int stride,
                              Filter filter, int width, int height)
{
    Ints taps[LUMA_TAPS / 2];
    for (int i = 0; i < LUMA_TAPS / 2; i++)
        taps[i] = pair_at(filter.taps + 2 * i);
    for (int y = 0; y < height; y++, from += stride, to += width) {
        Ints low = all32(-(filter.offset << filter.shift)), high = low;
        for (int i = 0; i < LUMA_TAPS; i += 2) {
            const Ints a = load_some(from + x + i * filter.step, count);
            const Ints b = load_some(from + x + (i + 1) * filter.step, count);
            low = add32(low, _mm256_madd_epi16(_mm256_unpacklo_epi16(a, b), taps[i / 2]));
            high = add32(high, _mm256_madd_epi16(_mm256_unpackhi_epi16(a, b), taps[i / 2]));
        }
        store_some(to + x, shifted(low, high, filter.shift), count);
    }
}

AVX2 static void filter(int16_t *to, const int16_t *from, int stride, Filter filter, int width,
                        int height)
{
    IN_STRIPS(width, filter_strip, to, from, stride, filter, width, height);
}

AVX2_INLINE Ints within_bits(Ints values, int bits)
{
    return _mm256_min_epi16(_mm256_max_epi16(values, zero()), all16((1 << bits) - 1));
}

/* A sum that saturates is out of range either way. */
AVX2_INLINE void average_strip(int x, int count, uint16_t *to, int stride, const int16_t *a,
                               const int16_t *b, int bits, int width, int height)
{
    for (int y = 0; y < height; y++, to += stride, a += width, b += width) {
        const Ints sum = _mm256_adds_epi16(load_some(a + x, count), load_some(b + x, count));
        const Ints mean = add16(_mm256_mulhrs_epi16(sum, all16(1 << bits)), all16(1 << (bits - 1)));
        store_some(to + x, within_bits(mean, bits), count);
    }
}

AVX2 static void average(uint16_t *to, int stride, const int16_t *a, const int16_t *b, int bits,
                         int width, int height)
{
    IN_STRIPS(width, average_strip, to, stride, a, b, bits, width, height);
}

AVX2_INLINE void multiply_strip(int x, int count, int16_t *to, const int16_t *a, const int16_t *b,
                                Product product)
{
    Ints lows[MAX_TU_SIZE / 2], highs[MAX_TU_SIZE / 2];
    for (int k = 0; k < product.inner / 2; k++, b += 2 * product.size) {
        const Ints upper = load_some(b + x, count), lower = load_some(b + product.size + x, count);
        lows[k] = _mm256_unpacklo_epi16(upper, lower);
        highs[k] = _mm256_unpackhi_epi16(upper, lower);
    }
    for (int y = 0; y < product.rows; y += 2, to += 2 * product.size, a += 2 * product.size) {
        const Ints half = all32(1 << (product.shift - 1));
        Ints low[2] = {half, half}, high[2] = {half, half};
        for (int k = 0; k < product.inner / 2; k++)
            for (int i = 0; i < 2; i++) {
                const Ints pair = pair_at(a + i * product.size + 2 * k);
                low[i] = add32(low[i], _mm256_madd_epi16(pair, lows[k]));
                if (count > 4)
                    high[i] = add32(high[i], _mm256_madd_epi16(pair, highs[k]));
            }
        for (int i = 0; i < 2; i++)
            store_some(to + i * product.size + x, shifted(low[i], high[i], product.shift), count);
    }
}

AVX2 static void multiply(int16_t *to, const int16_t *a, const int16_t *b, Product product)
{
    IN_STRIPS(product.columns, multiply_strip, to, a, b, product);
}

AVX2 static void add_residual(uint16_t *to, const uint16_t *prediction, const int16_t *residual,
                              int bits, int count)
{
    for (int i = 0; i < count; i += 16)
        store(to + i,
              within_bits(_mm256_adds_epi16(load(prediction + i), load(residual + i)), bits));
}

const HevcKernels hevc_avx2 = {angular, filter, average, multiply, add_residual};

#endif
