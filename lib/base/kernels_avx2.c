#include "base/avx2.h"
#include "base/kernels.h"

#if HAVE_AVX2

AVX2 static void look_up(uint16_t *to, const uint16_t *levels, const uint16_t *table, int width)
{
    if (width < 16)
        row_plain.look_up(to, levels, table, width);
    for (int x = 0; x + 16 <= width; x = next_block(x, width))
        store(to + x, entries(levels + x, table));
}

AVX2 static void to_bytes(uint8_t *to, const uint16_t *row, int width)
{
    const Ints low = all16(UINT8_MAX);
    int x = 0;
    for (; x + 32 <= width; x += 32) {
        const Ints bytes =
            _mm256_packus_epi16(and_bits(load(row + x), low), and_bits(load(row + x + 16), low));
        store(to + x, _mm256_permute4x64_epi64(bytes, 0xd8));
    }
    row_plain.to_bytes(to + x, row + x, width - x);
}

AVX2 static void land(int16_t *column, const uint16_t *depth, const int16_t *offset,
                      bool zero_invalid, int width)
{
    if (width < 16)
        row_plain.land(column, depth, offset, zero_invalid, width);
    for (int x = 0; x + 16 <= width; x = next_block(x, width)) {
        const Ints to = add16(count16_from(x), entries(depth + x, (const uint16_t *)offset));
        const Ints invalid = and_bits(equal16(load(depth + x), zero()), all16(-zero_invalid));
        /* Without a sign, a column left of the picture is a large one. */
        store(column + x, _mm256_min_epu16(or_bits(to, invalid), all16(width)));
    }
}

AVX2_INLINE void distance_strip(int x, int count, Ints *sums, const uint16_t *a, int a_stride,
                                const uint16_t *b, int b_stride, int offset, int height)
{
    const Ints counted = and_bits(above16(all16(count), count16_from(0)), all16(1));
    for (int y = 0; y < height; y++, a += a_stride, b += b_stride) {
        const Ints apart =
            sub16(sub16(load_some(a + x, count), load_some(b + x, count)), all16(offset));
        *sums = add32(*sums, _mm256_madd_epi16(_mm256_abs_epi16(apart), counted));
    }
}

AVX2 static int distance(const uint16_t *a, int a_stride, const uint16_t *b, int b_stride,
                         int offset, int width, int height)
{
    Ints sums = zero();
    IN_STRIPS(width, distance_strip, &sums, a, a_stride, b, b_stride, offset, height);
    sums = add_wide(zero(), sums);
    return (int)(sums[0] + sums[1] + sums[2] + sums[3]);
}

const RowKernels row_avx2 = {look_up, to_bytes, land, distance};

#endif
