/* Eight pixels of a walk at a time. The columns that they draw lie close together, so their words
 * are loaded side by side and permuted: a gather is several times slower on many processors. */
#include "base/avx2.h"
#include "encode/cost/kernels.h"
#include "encode/cost/pixel_errors.h"

#if HAVE_AVX2

/* A ShiftLine and a row's bounds, in every lane. */
typedef struct {
    Ints gain, shift, mask, whole, least, last_column;
} Lanes;

AVX2_INLINE Lanes lanes_of(const Walk *walk)
{
    const ShiftLine *line = walk->line;
    return (Lanes){all32(line->gain),  all32(line->shift), all32(line->mask),
                   all32(line->whole), all32(line->least), all32(walk->width + 1)};
}

/* Eight levels, given in the picture's order, in the walk's. */
AVX2_INLINE Ints along_walk(__m128i levels, bool mirrored)
{
    const Ints reverse =
        _mm256_setr_epi8(14, 15, -1, -1, 12, 13, -1, -1, 10, 11, -1, -1, 8, 9, -1, -1, 6, 7, -1, -1,
                         4, 5, -1, -1, 2, 3, -1, -1, 0, 1, -1, -1);
    return mirrored ? _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(levels), reverse)
                    : _mm256_cvtepu16_epi32(levels);
}

AVX2_INLINE Ints working_levels(const Walk *walk, int x, bool mirrored)
{
    return along_walk(load_half(walk->levels + (mirrored ? walk->length - 8 - x : x)), mirrored);
}

/* As quarter_of(), but any value below 0 stands for nowhere. */
AVX2_INLINE Ints quarters_of(const Walk *walk, const Lanes *lanes, int x, Ints levels)
{
    const Ints fine = _mm256_srav_epi32(
        add32(_mm256_madd_epi16(levels, lanes->gain), all32(walk->fraction)), lanes->shift);
    const Ints quarters =
        add32(and_bits(fine, lanes->mask), add32(load(walk->place + x), lanes->whole));
    return or_bits(quarters, above32(lanes->least, levels));
}

/* The shuffle that picks each pixel's luma from its phases. */
AVX2_INLINE Ints phase_picks(Ints quarters)
{
    const Ints starts = _mm256_setr_epi32(0, 4, 8, 12, 0, 4, 8, 12);
    return or_bits(and_bits(quarters, all32(3)), or_bits(starts, all32((int)0x80808000)));
}

AVX2_INLINE Ints running_max(Ints values)
{
    values = _mm256_max_epi32(values, _mm256_shuffle_epi32(values, 0xa0));
    values = _mm256_max_epi32(values, _mm256_shuffle_epi32(values, 0x54));
    return _mm256_max_epi32(
        values, _mm256_permutevar8x32_epi32(values, _mm256_setr_epi32(0, 1, 2, 3, 3, 3, 3, 3)));
}

AVX2_INLINE int mask_of(Ints lanes)
{
    return _mm256_movemask_ps((Floats)lanes);
}

AVX2_INLINE Ints drawn_costs(Ints words, Ints luma)
{
    const Ints shares = and_bits(words, all32((1 << SHARE_BITS) - 1));
    const Ints error = _mm256_abs_epi32(
        sub32(_mm256_madd_epi16(shares, luma), _mm256_srai_epi32(words, AIM_SHIFT)));
    const Ints price = and_bits(words, all32(((1 << PRICE_BITS) - 1) << SHARE_BITS));
    _Static_assert(PRICE_STEP * ERROR_UNIT == 2 << SHARE_BITS &&
                       FULL_SHARE * FULL_SHARE == 16 * ERROR_UNIT,
                   "the shifts below");
    return sub32(_mm256_srli_epi32(_mm256_madd_epi16(error, error), 4), add32(price, price));
}

/* The words of the wanted columns, which lie after the limit `from` and up to `to`. */
AVX2_INLINE Ints words_at(const Walk *walk, Ints columns, Ints wanted, int from, int to)
{
    const Ints early = sub32(columns, all32(from + 1)), late = sub32(columns, all32(to - 7));
    const Ints not_early = above32(early, all32(7));
    if (__builtin_expect(to - from > 16, 0) && mask_of(and_bits(and_bits(not_early, late), wanted)))
        return _mm256_mask_i32gather_epi32(zero(), walk->words, columns, wanted, 4);
    return pick(not_early, _mm256_permutevar8x32_epi32(load(walk->words + to - 7), late),
                _mm256_permutevar8x32_epi32(load(walk->words + from + 1), early));
}

AVX2 __attribute__((noinline)) static Ints fill_costs(const Walk *walk, int x, Ints columns,
                                                      Ints gaps)
{
    int32_t column[8], gap[8];
    store(column, columns);
    store(gap, gaps);
    Ints costs = zero();
    for (int holes = mask_of(above32(gaps, all32(2))); holes; holes &= holes - 1) {
        const int i = __builtin_ctz(holes);
        const int cost = fill_cost(walk, x + i, column[i] - gap[i], column[i]);
        costs = add32(costs, and_bits(_mm256_cmpeq_epi32(count_from(0), all32(i)), all32(cost)));
    }
    return costs;
}

/* Eight pixels on their way. A rim is the column at which the last hole ended. */
typedef struct {
    Ints columns, picks, limits, rims, costs;
} Step;

AVX2_INLINE int last_lane(Ints values)
{
    return _mm256_extract_epi32(values, 7);
}

AVX2_INLINE Ints luma_at(const Walk *walk, int x, const Step *step)
{
    return _mm256_shuffle_epi8(load(walk->phases + x), step->picks);
}

/* Adds the columns that are closed or left open before pixels, and moves the rims. */
AVX2_INLINE void cross_gaps(const Walk *walk, int x, Step *step, Ints gaps, int from, int to)
{
    const Ints stretched = _mm256_cmpeq_epi32(gaps, all32(2)), holes = above32(gaps, all32(2));
    const Ints words = words_at(walk, sub32(step->columns, all32(1)), stretched, from, to);
    step->costs =
        add32(step->costs, and_bits(stretched, drawn_costs(words, luma_at(walk, x - 1, step))));
    step->rims = running_max(pick(holes, step->columns, step->rims));
    if (walk->bare[from + 1] != walk->bare[to] && mask_of(holes))
        step->costs = add32(step->costs, fill_costs(walk, x, step->columns, gaps));
}

/* Any eight pixels. Returns the new limit. */
AVX2_INLINE int step_unevenly(const Walk *walk, int x, Step *step, int from)
{
    step->limits = _mm256_max_epi32(running_max(step->columns), all32(from));
    const Ints turned =
        _mm256_permutevar8x32_epi32(step->limits, _mm256_setr_epi32(7, 0, 1, 2, 3, 4, 5, 6));
    const int to = _mm_cvtsi128_si32(_mm256_castsi256_si128(turned));
    const Ints gaps = sub32(step->columns, _mm256_blend_epi32(turned, all32(from), 1));
    const Ints seen = above32(gaps, zero()), luma = luma_at(walk, x, step);
    step->costs = and_bits(seen, drawn_costs(words_at(walk, step->columns, seen, from, to), luma));
    if (mask_of(above32(gaps, all32(1))))
        cross_gaps(walk, x, step, gaps, from, to);
    const Ints thin = above32(add32(step->rims, all32(THICK)), step->limits);
    const Ints behind = but_not(and_bits(thin, above32(step->rims, step->columns)),
                                _mm256_srai_epi32(step->columns, 31));
    if (__builtin_expect(mask_of(behind), 0)) {
        const Ints words =
            _mm256_mask_i32gather_epi32(zero(), walk->words, step->columns, behind, 4);
        step->costs = add32(step->costs, _mm256_max_epi32(drawn_costs(words, luma), zero()));
    }
    return to;
}

/* Moves the front past eight pixels, and returns the change in each one's cost. */
AVX2_INLINE Ints step(const Walk *walk, const Lanes *lanes, int x, Ints levels, Front *front,
                      bool keep)
{
    const Ints quarters = quarters_of(walk, lanes, x, levels);
    const int from = front->limit;
    Step step = {.columns = _mm256_min_epi32(_mm256_srai_epi32(quarters, 2), lanes->last_column),
                 .picks = phase_picks(quarters),
                 .rims = all32(from - front->thickness)};
    if (mask_of(_mm256_cmpeq_epi32(step.columns, count_from(from + 1))) == 0xff) {
        step.limits = step.columns;
        step.costs = drawn_costs(load(walk->words + from + 1), luma_at(walk, x, &step));
        *front = (Front){from + 8, min_int(front->thickness + 8, THICK)};
    } else {
        const int to = step_unevenly(walk, x, &step, from);
        *front = (Front){to, min_int(to - last_lane(step.rims), THICK)};
    }
    const Ints change = sub32(step.costs, load(walk->cost + x));
    if (keep) {
        store(walk->cost + x, step.costs);
        store(walk->front + x,
              add32(_mm256_slli_epi32(step.limits, THICKNESS_BITS),
                    _mm256_min_epi32(sub32(step.limits, step.rims), all32(THICK))));
    }
    return change;
}

/* The last four levels of a stretch, and the working ones after them. */
AVX2_INLINE Ints last_levels(const Walk *walk, Stretch stretch, bool mirrored)
{
    const uint16_t *levels = stretch.levels, *working = walk->levels + stretch.x;
    return along_walk(mirrored ? _mm_unpacklo_epi64(load_quarter(working - 4), load_quarter(levels))
                               : _mm_unpacklo_epi64(load_quarter(levels + stretch.width - 4),
                                                    load_quarter(working + stretch.width)),
                      mirrored);
}

/* Adds to four wide sums. The costs of the stretch itself fit 32 bits, whatever they are. */
AVX2_INLINE Ints walk_row(Ints sums, const Walk *walk, Stretch stretch, bool mirrored, bool keep)
{
    const Lanes lanes = lanes_of(walk);
    const int width = stretch.width, length = walk->length;
    int x = mirrored ? length - stretch.x - width : stretch.x;
    int held = walk->front[x + ((width + 7) & ~7) - 1];
    Front front = front_of(walk->front[x - 1]);
    Ints row = zero();
    for (int i = 0; i + 8 <= width; i += 8, x += 8) {
        const __m128i levels = load_half(stretch.levels + (mirrored ? width - 8 - i : i));
        row = add32(row, step(walk, &lanes, x, along_walk(levels, mirrored), &front, keep));
    }
    if (width & 4) {
        row = add32(row, step(walk, &lanes, x, last_levels(walk, stretch, mirrored), &front, keep));
        x += 8;
    }
    for (sums = add_wide(sums, row); front_word(front) != held && x < length; x += 8) {
        held = walk->front[x + 7];
        sums =
            add_wide(sums, step(walk, &lanes, x, working_levels(walk, x, mirrored), &front, keep));
    }
    return sums;
}

AVX2 static int64_t walk(const Walk *walks, int count, Stretch stretch, bool keep)
{
    Ints sums = zero();
    for (const Walk *walk = walks; walk < walks + count; walk++)
        sums = keep                   ? walk_row(sums, walk, stretch, walk->line->mirrored, true)
               : walk->line->mirrored ? walk_row(sums, walk, stretch, true, false)
                                      : walk_row(sums, walk, stretch, false, false);
    return sums[0] + sums[1] + sums[2] + sums[3];
}

/* Most often eight pixels draw the next eight columns. */
AVX2 static void draw(const Walk *walk, Drawing *drawing)
{
    const Lanes lanes = lanes_of(walk);
    for (int x = 0; x < walk->length; x += 8) {
        const Ints quarters =
            quarters_of(walk, &lanes, x, working_levels(walk, x, walk->line->mirrored));
        const Ints columns = _mm256_min_epi32(_mm256_srai_epi32(quarters, 2), lanes.last_column);
        if (mask_of(_mm256_cmpeq_epi32(columns, count_from(drawing->limit + 1))) == 0xff) {
            store_narrow(drawing->shown + drawing->limit + 1,
                         _mm256_shuffle_epi8(load(walk->phases + x), phase_picks(quarters)));
            drawing->last = drawing->limit += 8;
        } else {
            draw_pixels(walk, x, x + 8, drawing);
        }
    }
}

AVX2 static void interpolate(uint32_t *restrict phases, const uint16_t *luma, int length)
{
    interpolate_phases(phases, luma, length);
}

AVX2 static int price(int32_t *restrict words, const DrawnRows *rows, int width)
{
    return price_columns(words, rows, width);
}

AVX2_INLINE Floats position_errors_costs(__m128i levels, __m128i low, __m128i high, Floats weights,
                                         Ints knee, Ints lead)
{
    const Ints outside = _mm256_cvtepu16_epi32(
        _mm_or_si128(_mm_subs_epu16(low, levels), _mm_subs_epu16(levels, high)));
    const Ints error = add32(outside, _mm256_sign_epi32(lead, outside)),
               bent = _mm256_min_epi32(error, knee);
    return to_floats(_mm256_madd_epi16(bent, sub32(add32(error, error), bent))) * weights;
}

AVX2 static float position_errors(const PositionErrors *errors, const Patch *patch)
{
    const Ints knee = all32(errors->knee), lead = all32(errors->lead);
    Floats sums = _mm256_setzero_ps();
    for (int y = 0; y < patch->height; y += patch->step) {
        const uint16_t *levels = patch->levels + y * patch->stride;
        const uint16_t *low = errors->low + y * errors->stride,
                       *high = errors->high + y * errors->stride;
        const float *weights = errors->weights + y * errors->stride;
        int x = 0;
        for (; x + 8 <= patch->width; x += 8)
            sums += position_errors_costs(load_half(levels + x), load_half(low + x),
                                          load_half(high + x), _mm256_loadu_ps(weights + x), knee,
                                          lead);
        if (x < patch->width)
            sums += position_errors_costs(
                load_quarter(levels + x), load_quarter(low + x), load_quarter(high + x),
                _mm256_zextps128_ps256(_mm_loadu_ps(weights + x)), knee, lead);
    }
    float lanes[8];
    _mm256_storeu_ps(lanes, sums);
    return add_lanes(lanes);
}

AVX2 static void add_pixel_errors(KnotSums sums, const PixelRun *run)
{
    add_pixel_errors_run(sums, run);
}

AVX2_INLINE Floats pixel_costs_at(const PixelCosts *costs, int at, __m128i levels, __m128i original)
{
    const Ints error = _mm256_cvtepi16_epi32(_mm_sub_epi16(levels, original));
    const Ints bits =
        (Ints)_mm256_min_ps(to_floats(_mm256_abs_epi32(error)) * costs->spans_a_level + 1,
                            _mm256_set1_ps((1 << SPANS) - 0.01F));
    const Ints span = add32(sub32(_mm256_srli_epi32(bits, 23), all32(127)),
                            and_bits(above32(zero(), error), all32(SPANS)));
    const Ints words =
        _mm256_i32gather_epi32((const void *)costs->words,
                               add32(_mm256_slli_epi32(span, 2 * CTU_LOG2), count_from(at)), 4);
    const Floats near = to_floats(and_bits(words, all32(0xffff))),
                 far = to_floats(_mm256_srli_epi32(words, 16));
    const Floats root =
        near + (far - near) * (to_floats(and_bits(bits, all32(0x7fffff))) * 0x1p-23F);
    return root * root;
}

AVX2 static float look_up(const PixelCosts *costs, const Patch *patch, Samples original)
{
    Floats sums = _mm256_setzero_ps();
    for (int y = 0; y < patch->height; y += patch->step) {
        const uint16_t *levels = patch->levels + y * patch->stride,
                       *own = original.at + y * original.stride;
        const int start = (patch->y + y) * CTU_SIZE + patch->x;
        int x = 0;
        for (; x + 8 <= patch->width; x += 8)
            sums += pixel_costs_at(costs, start + x, load_half(levels + x), load_half(own + x));
        if (x < patch->width)
            sums += where(
                above32(all32(4), count_from(0)),
                pixel_costs_at(costs, start + x, load_quarter(levels + x), load_quarter(own + x)));
    }
    float lanes[8];
    _mm256_storeu_ps(lanes, sums);
    return add_lanes(lanes);
}

const CostKernels cost_avx2 = {walk,   draw, interpolate, price, position_errors, add_pixel_errors,
                               look_up};

#endif
