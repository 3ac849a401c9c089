#include "base/avx2.h"
#include "render/rectified/kernels.h"

#if HAVE_AVX2

#include <stdlib.h>
#include <string.h>

/* A constant for a loop. Where it sees the value, gcc 12 builds it anew in every round. */
AVX2_INLINE Ints held16(int value)
{
    Ints values = all16(value);
    __asm__("" : "+x"(values));
    return values;
}

AVX2_INLINE Ints is_mixed(const uint16_t *luma, int side, int bits)
{
    const Ints background = load(luma - side), doubt = all16(MIXED_DOUBT);
    const Ints contrast = _mm256_srai_epi16(sub16(load(luma + 2 * side), background), bits - 8);
    const Ints part = _mm256_srai_epi16(sub16(load(luma), background), bits - 8);
    const Ints excess = sub16(_mm256_mullo_epi16(part, all16(MIXED_PART)), contrast);
    /* A product that does not fit 16 bits has its sign in the high half. */
    const Ints low = _mm256_mullo_epi16(excess, contrast),
               high = _mm256_mulhi_epi16(excess, contrast);
    const Ints small = equal16(_mm256_subs_epu16(low, doubt), zero());
    return or_bits(above16(high, zero()), but_not(equal16(high, zero()), small));
}

AVX2 static void grow_objects_avx2(uint16_t *to, const uint16_t *codes, const uint16_t *luma,
                                   int bits, int width)
{
    if (width < 16)
        grow_objects(to, codes, luma, bits, width);
    for (int x = 0; x + 16 <= width; x = next_block(x, width)) {
        const Ints own = load(codes + x), limit = add16(own, all16(EDGE_QUARTERS));
        const Ints nearest = _mm256_max_epu16(load(codes + x - 1), load(codes + x + 1));
        Ints grown = own;
        for (int side = -1; side <= 1 && !none(_mm256_subs_epu16(nearest, limit)); side += 2) {
            const Ints beside = load(codes + x + side);
            const Ints stays =
                or_bits(equal16(_mm256_subs_epu16(beside, limit), zero()), equal16(own, zero()));
            grown = _mm256_max_epu16(
                grown, and_bits(beside, but_not(is_mixed(luma + x, side, bits), stays)));
        }
        store(to + x, grown);
    }
}

/* Draws a block pixel by pixel. `gain` is how much further each moves than the one before it. */
AVX2_INLINE void scatter(uint16_t *seen, const uint16_t *codes, Ints column, Ints gain,
                         int direction, int width)
{
    const Ints absent = equal16(load(codes), zero());
    const Ints crack = but_not(equal16(gain, all16(direction)),
                               or_bits(absent, equal16(load(codes - direction), zero())));
    /* What lands nowhere is written just past the row. */
    uint16_t columns[16], cracks[16];
    store(columns, _mm256_min_epu16(or_bits(column, absent), all16(width)));
    store(cracks,
          _mm256_min_epu16(pick(crack, sub16(column, all16(direction)), all16(-1)), all16(width)));
    __asm__("" : "+m"(columns), "+m"(cracks));
    const bool cracked = !none(crack);
    for (int n = 0, i = direction > 0 ? 0 : 15; n < 16; n++, i += direction) {
        if (cracked)
            seen[cracks[i]] = codes[i - direction];
        seen[columns[i]] = codes[i];
    }
}

/* How many columns these codes move in the direction of drawing, plus LEAD_BIAS. A shift fits 16
 * bits with its sign, so the sum may wrap on the way. */
enum { LEAD_BIAS = 1 << 13 };

AVX2_INLINE Ints leads_of(const Warp *warp, int direction, Ints codes)
{
    const int start = direction > 0 ? 2 - warp->origin : 1 + warp->origin;
    return _mm256_srli_epi16(sub16(all16(start + 4 * LEAD_BIAS), codes), 2);
}

/* Within a surface, a block's pixels mostly have the least lead or one more. The column that a
 * pixel would reach with the least lead then shows that pixel if it has it, and else the one
 * before. Blocks reach into the margin, whose codes are 0 and land nowhere. */
AVX2_INLINE void warp_blocks(Warp warp, int direction, const uint16_t *codes, int width,
                             uint16_t *seen)
{
    const int blocks = (width + 15) / 16, last = direction > 0 ? 15 : 0;
    const Ints one = held16(1);
    for (int n = 0, x = direction > 0 ? 0 : 16 * (blocks - 1); n < blocks;
         n++, x += 16 * direction) {
        const Ints own = load(codes + x), before = load(codes + x - direction);
        const Ints lead = leads_of(&warp, direction, own),
                   earlier = leads_of(&warp, direction, before);
        const Ints lower = _mm256_min_epu16(lead, earlier);
        const __m128i lowest = _mm_minpos_epu16(
            _mm_min_epu16(_mm256_castsi256_si128(lower), _mm256_extracti128_si256(lower, 1)));
        const Ints least = _mm256_broadcastw_epi16(lowest);
        const Ints steep = above16(sub16(_mm256_max_epu16(lead, earlier), least), one);
        if (!none(or_bits(steep, equal16(_mm256_min_epu16(own, before), zero())))) {
            const Ints sign = all16(direction);
            scatter(seen, codes + x,
                    add16(count16_from(x), _mm256_sign_epi16(sub16(lead, all16(LEAD_BIAS)), sign)),
                    _mm256_sign_epi16(sub16(lead, earlier), sign), direction, width);
            continue;
        }
        const int start = x + direction * ((uint16_t)_mm_cvtsi128_si32(lowest) - LEAD_BIAS);
        if (start < -16 || start > width)
            continue;
        store(seen + start, pick(equal16(lead, least), own, before));
        seen[x + last + warp_offset(&warp, codes[x + last])] = codes[x + last];
    }
}

AVX2 static void warp_codes_avx2(const Warp *warp, const uint16_t *codes, int width, uint16_t *seen)
{
    memset(seen, 0, width * sizeof *seen);
    if (warp->direction > 0)
        warp_blocks(*warp, 1, codes, width, seen);
    else
        warp_blocks(*warp, -1, codes, width, seen);
}

/* Of codes that are not 0. */
AVX2_INLINE Ints nearness_of(Nearness nearness, Ints codes)
{
    const Ints lifted = _mm256_mullo_epi16(codes, all16(1 << nearness.lift));
    return add16(_mm256_mulhi_epu16(lifted, all16(nearness.gain)), all16(nearness.offset));
}

AVX2_INLINE Ints least_around(const uint16_t *seen)
{
    Ints least = load(seen - HOLE_REACH);
    for (int i = 1 - HOLE_REACH; i <= HOLE_REACH; i++)
        least = _mm256_min_epu16(least, load(seen + i));
    return least;
}

/* Whether least_around() has a 0. The first and the last of its loads hold all the samples. */
AVX2_INLINE bool near_hole(const uint16_t *seen)
{
    return !none(
        equal16(_mm256_min_epu16(load(seen - HOLE_REACH), load(seen + HOLE_REACH)), zero()));
}

AVX2 static void blend_weights_avx2(const Blend *given, const uint16_t *seen_a,
                                    const uint16_t *seen_b, int width, uint16_t *weight,
                                    uint16_t *nearness)
{
    const Blend blend = *given;
    const Ints even = all16(blend.weight), full = held16(FULL_WEIGHT),
               other = held16(OTHER_SURFACE);
    if (width < 16)
        blend_weights(given, seen_a, seen_b, width, weight, nearness);
    for (int x = 0; x + 16 <= width; x = next_block(x, width)) {
        Ints a = nearness_of(blend.nearness[0], load(seen_a + x));
        Ints b = nearness_of(blend.nearness[1], load(seen_b + x));
        if (!near_hole(seen_b + x) && !near_hole(seen_a + x) &&
            none(above16(_mm256_abs_epi16(sub16(a, b)), other))) {
            store(weight + x, even);
            store(nearness + x, _mm256_max_epi16(a, b));
            continue;
        }
        a = but_not(a, equal16(load(seen_a + x), zero()));
        b = but_not(b, equal16(load(seen_b + x), zero()));
        const Ints doubt_a = equal16(least_around(seen_a + x), zero()),
                   doubt_b = equal16(least_around(seen_b + x), zero());
        const Ints shared = pick(equal16(doubt_a, doubt_b), even,
                                 _mm256_srli_epi16(add16(even, and_bits(doubt_a, full)), 1));
        const Ints only_a = or_bits(equal16(b, zero()), above16(sub16(a, b), other));
        const Ints only_b = or_bits(equal16(a, zero()), above16(sub16(b, a), other));
        store(weight + x, but_not(pick(only_b, full, shared), only_a));
        store(nearness + x, _mm256_max_epi16(a, b));
    }
}

AVX2_INLINE Ints at_edge(Ints here, Ints first, Ints second, int edge)
{
    const Ints step =
        _mm256_max_epi16(_mm256_sign_epi16(_mm256_abs_epi16(sub16(first, here)), first),
                         _mm256_sign_epi16(_mm256_abs_epi16(sub16(second, here)), second));
    return or_bits(above16(step, all16(edge)), equal16(here, zero()));
}

AVX2 static void soften_edges_avx2(uint16_t *to, const ShownRow rows[3], int edge, int width)
{
    const ShownRow up = rows[0], row = rows[1], down = rows[2];
    if (width < 16)
        soften_edges(to, rows, edge, width);
    for (int x = 0; x + 16 <= width; x = next_block(x, width)) {
        const Ints here = load(row.nearness + x), luma = load(row.luma + x);
        const Ints across =
            at_edge(here, load(row.nearness + x - 1), load(row.nearness + x + 1), edge);
        const Ints along = at_edge(here, load(up.nearness + x), load(down.nearness + x), edge);
        if (none(or_bits(across, along))) {
            store(to + x, luma);
            continue;
        }
        const Ints twice = add16(luma, luma);
        const Ints sideways = sub16(add16(load(row.luma + x - 1), load(row.luma + x + 1)), twice);
        const Ints upright = sub16(add16(load(up.luma + x), load(down.luma + x)), twice);
        /* In sixteenths it is a mean of 12-bit samples, so it fits 16 bits without a sign. */
        const Ints pull = add16(_mm256_mullo_epi16(sideways, and_bits(across, all16(SOFT_ACROSS))),
                                _mm256_mullo_epi16(upright, and_bits(along, all16(SOFT_DOWN))));
        store(to + x,
              _mm256_srli_epi16(add16(add16(_mm256_slli_epi16(luma, 4), all16(8)), pull), 4));
    }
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

AVX2 static int first_zero(const uint16_t *values, int count)
{
    int x = 0;
    for (; x + 16 <= count; x += 16) {
        const unsigned zeros = (unsigned)_mm256_movemask_epi8(equal16(load(values + x), zero()));
        if (zeros)
            return x + __builtin_ctz(zeros) / 2;
    }
    return x + render_plain.first_zero(values + x, count - x);
}

/* Sixteen results with any codes. */
AVX2_INLINE Ints filter_apart(const uint16_t *row, const uint16_t *code, int step, int origin,
                              int x, int width)
{
    Ints halves[2];
    for (int i = 0; i < 2; i++) {
        const Ints moved = _mm256_mullo_epi32(load_wide(code + x + 8 * i), all32(step));
        const Ints own = _mm256_slli_epi32(count_from(x + 8 * i), 3);
        halves[i] = filter_scattered(row, add32(add32(own, all32(origin)), moved), width);
    }
    return narrow(halves[0], halves[1]);
}

AVX2_INLINE void resample_deep(uint16_t *to, const uint16_t *row, const uint16_t *code, int step,
                               int origin, int top, int width)
{
    for (int x = 0; x + 16 <= width; x = next_block(x, width)) {
        const int first = 8 * x + step * code[x] + origin, at = first >> 3;
        if (all_are(load(code + x), code[x]) && at >= -FILTER_TAPS &&
            at + 15 <= width + FILTER_TAPS)
            store(to + x,
                  filter_block(row + at - 3, interpolation_filter[first & 7], FILTER_TAPS, top));
        else
            store(to + x,
                  _mm256_min_epu16(filter_apart(row, code, step, origin, x, width), all16(top)));
    }
}

/* Two neighbouring taps of every phase, as bytes, in both halves. */
AVX2_INLINE Ints tap_pairs(int first)
{
    int8_t pairs[FILTER_PHASES][2];
    for (int phase = 0; phase < FILTER_PHASES; phase++)
        for (int i = 0; i < 2; i++)
            pairs[phase][i] = (int8_t)interpolation_filter[phase][first + i];
    return _mm256_broadcastsi128_si256(load_half(pairs));
}

typedef struct {
    Ints taps[4];
    Ints seven, both_bytes, next_byte, next_pair, rounding;
} ByteFilter;

/* Sixteen results from samples of 8 bits. Each half of `eighths` holds positions below 13 samples:
 * the first half's count from `from`, and the second's from 8 samples on. */
AVX2_INLINE Ints filter_close(const ByteFilter *filter, const uint16_t *from, Ints eighths)
{
    const Ints at = add16(_mm256_mullo_epi16(_mm256_srli_epi16(eighths, 3), filter->both_bytes),
                          filter->next_byte);
    const Ints phase = add16(
        _mm256_mullo_epi16(and_bits(eighths, filter->seven), filter->next_pair), filter->next_byte);
    Ints sums[2];
    for (int i = 0; i < 2; i++) {
        const Ints window = _mm256_packus_epi16(load(from - 3 + 4 * i), load(from + 5 + 4 * i));
        const Ints first = _mm256_shuffle_epi8(window, at),
                   second = _mm256_shuffle_epi8(window, add16(at, filter->next_pair));
        sums[i] = add16(
            _mm256_maddubs_epi16(first, _mm256_shuffle_epi8(filter->taps[2 * i], phase)),
            _mm256_maddubs_epi16(second, _mm256_shuffle_epi8(filter->taps[2 * i + 1], phase)));
    }
    return _mm256_max_epi16(_mm256_mulhrs_epi16(add16(sums[0], sums[1]), filter->rounding), zero());
}

/* Within a surface, the shifts of a block lie within REACH samples of its first. */
AVX2_INLINE void resample_bytes(TextureRows rows, int count, const uint16_t *code, int step,
                                int origin, int width)
{
    enum { REACH = 2 };
    const ByteFilter filter = {{tap_pairs(0), tap_pairs(2), tap_pairs(4), tap_pairs(6)},
                               held16(7),
                               held16(0x101),
                               held16(0x100),
                               held16(0x202),
                               held16(1 << (15 - FILTER_BITS))};
    const Ints lanes =
        _mm256_slli_epi16(add16(and_bits(count16_from(0), all16(7)), all16(REACH)), 3);
    const Ints most = all16(8 * REACH / abs(step)), top = held16(UINT8_MAX);
    Ints starts[8];
    for (int phase = 0; phase < 8; phase++)
        starts[phase] = add16(lanes, all16(phase));
    for (int x = 0; x + 16 <= width; x = next_block(x, width)) {
        const int first = step * code[x] + origin, at = x + (first >> 3) - REACH;
        const Ints own = load(code + x);
        const Ints rise = sub16(own, _mm256_broadcastw_epi16(_mm256_castsi256_si128(own)));
        const bool close = none(_mm256_subs_epu16(_mm256_abs_epi16(rise), most)) &&
                           at >= -FILTER_TAPS && at + 15 + 2 * REACH <= width + FILTER_TAPS;
        if (__builtin_expect(close, true)) {
            const Ints eighths = add16(starts[first & 7], _mm256_mullo_epi16(rise, all16(step)));
            for (int i = 0; i < count; i++)
                store(rows.to[i] + x,
                      _mm256_min_epu16(filter_close(&filter, rows.from[i] + at, eighths), top));
        } else {
            for (int i = 0; i < count; i++)
                store(rows.to[i] + x,
                      _mm256_min_epu16(filter_apart(rows.from[i], code, step, origin, x, width),
                                       top));
        }
    }
}

AVX2 static void resample(TextureRows rows, const uint16_t *code, int step, int origin, int top,
                          int width)
{
    if (width < 16)
        render_plain.resample(rows, code, step, origin, top, width);
    else if (top != UINT8_MAX)
        for (int i = 0; i < rows.count; i++)
            resample_deep(rows.to[i], rows.from[i], code, step, origin, top, width);
    else if (rows.count == 1)
        resample_bytes(rows, 1, code, step, origin, width);
    else
        resample_bytes(rows, 2, code, step, origin, width);
}

/* The low and the high bytes of a table's entries. Both run on into the other end of the table. */
typedef struct {
    uint8_t low[8 + 256 + 8], high[8 + 256 + 8];
} SplitTable;

AVX2_INLINE void split_table(SplitTable *to, const uint16_t *table)
{
    for (int i = 0; i < 256; i++) {
        to->low[8 + i] = (uint8_t)table[i];
        to->high[8 + i] = (uint8_t)(table[i] >> 8);
    }
    memcpy(to->low, to->low + 256, 8);
    memcpy(to->high, to->high + 256, 8);
    memcpy(to->low + 8 + 256, to->low + 8, 8);
    memcpy(to->high + 8 + 256, to->high + 8, 8);
}

/* Mostly, 32 levels lie within the 16 entries around the middle one's. */
AVX2 static void look_up_bytes(uint16_t *to, const uint8_t *levels, const uint16_t *table,
                               int width)
{
    SplitTable split;
    split_table(&split, table);
    const Ints eight = held16(0x808), beyond = held16(0xf0f0);
    int x = 0;
    for (; x + 32 <= width; x += 32) {
        const uint8_t middle = levels[x + 16];
        const Ints index = _mm256_sub_epi8(
            _mm256_add_epi8(_mm256_permute4x64_epi64(load(levels + x), 0xd8), eight),
            _mm256_set1_epi8((char)middle));
        if (!_mm256_testz_si256(index, beyond)) {
            for (int i = 0; i < 32; i++)
                to[x + i] = table[levels[x + i]];
            continue;
        }
        const Ints low =
            _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(load_half(split.low + middle)), index);
        const Ints high =
            _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(load_half(split.high + middle)), index);
        store(to + x, _mm256_unpacklo_epi8(low, high));
        store(to + x + 16, _mm256_unpackhi_epi8(low, high));
    }
    render_plain.look_up_bytes(to + x, levels + x, table, width - x);
}

AVX2 static void halve(uint16_t *to, const uint16_t *row, int width)
{
    if (width < 16)
        render_plain.halve(to, row, width);
    for (int x = 0; x + 16 <= width; x = next_block(x, width))
        store(to + x, narrow(_mm256_blend_epi16(load(row + 2 * x), zero(), 0xaa),
                             _mm256_blend_epi16(load(row + 2 * x + 16), zero(), 0xaa)));
}

AVX2 static void mix(uint16_t *to, const uint16_t *a, const uint16_t *b, const uint16_t *weight,
                     int width)
{
    if (width < 16)
        render_plain.mix(to, a, b, weight, width);
    for (int x = 0; x + 16 <= width; x = next_block(x, width)) {
        const Ints twice = _mm256_slli_epi16(sub16(load(b + x), load(a + x)), 1);
        const Ints share = _mm256_slli_epi16(load(weight + x), 14 - WEIGHT_BITS);
        store(to + x, add16(load(a + x), _mm256_mulhrs_epi16(twice, share)));
    }
}

const RenderKernels render_avx2 = {
    .first_zero = first_zero,
    .look_up_bytes = look_up_bytes,
    .halve = halve,
    .resample = resample,
    .mix = mix,
    .grow_objects = grow_objects_avx2,
    .warp_codes = warp_codes_avx2,
    .blend_weights = blend_weights_avx2,
    .soften_edges = soften_edges_avx2,
};

#endif
