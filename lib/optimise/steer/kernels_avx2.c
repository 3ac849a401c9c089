/* steer_pixels() and cost_pixels() for eight pixels at a time. Each line mirrors one of steer.c or
 * view_cost.c, in the same order of operations, so the floats come out the same. */
#include "base/avx2.h"
#include "optimise/steer/kernels.h"

#if HAVE_AVX2

typedef struct {
    Ints x, original;
    Ints later, earlier; /* the four quarters of luma_landed(), two in each */
    int first;
} Pixels;

AVX2_INLINE Ints luma_at(const FineRow *row, Ints quarter)
{
    quarter = clamp32(quarter, zero(), all32(4 * (row->width - 1)));
    const Ints index = add32(_mm256_madd_epi16(and_bits(quarter, all32(3)), all32(row->stride)),
                             _mm256_srai_epi32(quarter, 2));
    return gather16(row->luma, index);
}

AVX2_INLINE Ints luma_landed(const Pixels *pixels, Ints shift)
{
    const Ints back = sub32(all32(2), shift);
    const Floats pair =
        either(_mm256_slli_epi32(back, 30), (Floats)pixels->earlier, (Floats)pixels->later);
    return and_bits(_mm256_srlv_epi32((Ints)pair, _mm256_slli_epi32(and_bits(back, all32(1)), 4)),
                    all32(0xffff));
}

AVX2_INLINE Floats square(Ints difference, const FineRow *texture)
{
    const Ints magnitude = _mm256_abs_epi32(difference);
    return to_floats(_mm256_madd_epi16(magnitude, magnitude)) * texture->unit;
}

AVX2_INLINE Ints column_of(Ints x, Ints shift)
{
    return add32(x, _mm256_srai_epi32(sub32(all32(2), shift), 2));
}

AVX2_INLINE Floats cost_in_view(const ViewRow *view, const FineRow *texture, Pixels pixels,
                                Ints change)
{
    const Floats moved = to_floats(change) * view->quarters;
    const Floats drift = moved * moved * (DRIFT_COST / 16);
    const Ints old_shift = _mm256_cvtepi16_epi32(load_half(view->shift + pixels.first));
    const Ints shift = add32(old_shift, to_ints(moved));
    const Ints old_column = column_of(pixels.x, old_shift), column = column_of(pixels.x, shift);
    const Ints clamped = clamp32(column, zero(), all32(texture->width - 1));
    const Ints inside = _mm256_cmpeq_epi32(column, clamped);
    const Ints shown = _mm256_i32gather_epi32((const int *)view->shown, clamped, 4);
    const Ints direction = all32(view->direction), shown_nearness = _mm256_srai_epi32(shown, 16);
    const Ints nearness = _mm256_sign_epi32(shift, direction);
    const Ints hole = above32(and_bits(shown, all32(SHOWN_HOLE)), zero());
    const Ints landed = luma_landed(&pixels, shift);
    const Floats landing = square(sub32(landed, and_bits(shown, all32(SHOWN_LUMA))), texture) +
                           where(hole, _mm256_set1_ps(HOLE_COST));
    const Ints out = _mm256_andnot_si256(above32(shown_nearness, nearness), inside);
    const Ints nearest = _mm256_max_epi32(nearness, _mm256_sign_epi32(old_shift, direction));
    const Ints seen =
        _mm256_andnot_si256(above32(sub32(shown_nearness, nearest), all32(view->cover)), inside);
    const Ints old_place = _mm256_slli_epi32(old_column, 2);
    const Floats leaving =
        square(sub32(luma_at(texture, add32(old_place, shift)),
                     and_bits(load(view->offered + pixels.first), all32(SHOWN_LUMA))),
               texture);
    const Ints visible = above32(load_wide(view->visible + pixels.first), zero());
    const Floats share = either(above32(change, zero()), _mm256_set1_ps(LANDING_NEARER),
                                _mm256_set1_ps(LANDING_FARTHER));
    const Floats landing_share = either(hole, _mm256_set1_ps(LANDING_IN_HOLE), share);
    return either(visible, where(seen, landing) * landing_share + leaving * (1 - share) + drift,
                  where(out, landing + drift));
}

AVX2_INLINE Floats cost_of(const CostRow *cost, Pixels pixels, Ints level)
{
    Floats sum = _mm256_setzero_ps();
    for (int t = 0; t < cost->count; t++)
        sum += cost_in_view(&cost->views[t], cost->texture, pixels, sub32(level, pixels.original));
    return sum * (1.0F / (float)cost->count);
}

AVX2_INLINE Pixels pixels_at(const CostRow *cost, int x)
{
    const uint16_t *luma = cost->texture->luma + x;
    const int stride = cost->texture->stride;
    return (Pixels){
        count_from(x), load_wide(cost->original + x),
        or_bits(load_wide(luma + 2 * stride), _mm256_slli_epi32(load_wide(luma + stride), 16)),
        or_bits(load_wide(luma), _mm256_slli_epi32(load_wide(luma + 3 * stride - 1), 16)), x};
}

AVX2_INLINE Floats pull_of(const SteerStep *step, Ints level, Floats aim)
{
    const Floats gap = to_floats(level) - aim;
    return step->weight * (gap * gap);
}

AVX2_INLINE Ints best_level(const CostRow *cost, const SteerStep *step, Pixels pixels, Floats aim)
{
    const Ints way = sub32(to_ints(aim), pixels.original);
    Ints best = pixels.original, left = _mm256_abs_epi32(way), going = all32(-1);
    Floats least = pull_of(step, best, aim);
    for (int tries = 1, stride = 1 << (step->bits - 8);; tries++) {
        const Ints level = add32(pixels.original, _mm256_sign_epi32(left, way));
        const Floats pull = pull_of(step, level, aim);
        going = and_bits(going, and_bits(above32(left, zero()), below(pull, least)));
        if (none(going))
            return best;
        const Floats total = cost_of(cost, pixels, level) + pull;
        const Ints better = and_bits(going, below(total, least));
        least = either(better, total, least);
        best = pick(better, level, best);
        if (tries >= FINE_TRIES)
            stride += (stride + 1) / 2;
        left = sub32(left, all32(stride));
    }
}

AVX2 static void steer_pixels_avx2(const CostRow *cost, const SteerStep *step,
                                   const uint16_t *decoded, const uint16_t *smooth, uint16_t *state,
                                   uint16_t *steered, int first, int end)
{
    const Ints lowest = all32(step->zero_invalid), top = all32((1 << step->bits) - 1);
    const float unit = state_unit(step->bits);
    int x = first;
    for (; x + 8 <= end; x += 8) {
        const Pixels pixels = pixels_at(cost, x);
        const Floats u = to_floats(sub32(load_wide(state + x), all32(STATE_ZERO))) * unit;
        const Floats wish = to_floats(load_wide(smooth + x)) * (unit / 2) + u;
        const Floats aim = _mm256_min_ps(_mm256_max_ps(wish, to_floats(lowest)), to_floats(top));
        const Ints y = best_level(cost, step, pixels, aim);
        const Floats next = u + step->rho * to_floats(sub32(load_wide(decoded + x), y));
        store_narrow(state + x, add32(all32(STATE_ZERO), to_ints(next * (1 / unit))));
        store_narrow(steered + x,
                     _mm256_andnot_si256(above32(lowest, pixels.original),
                                         clamp32(to_ints(to_floats(y) - next), lowest, top)));
    }
    steer_pixels(cost, step, decoded, smooth, state, steered, x, end);
}

AVX2 static void cost_pixels_avx2(const CostRow *cost, const uint16_t *levels, float *costs,
                                  int first, int end)
{
    int x = first;
    for (; x + 8 <= end; x += 8) {
        const Pixels pixels = pixels_at(cost, x);
        const Ints level = load_wide(levels + x);
        const Ints changed = above32(_mm256_xor_si256(level, pixels.original), zero());
        _mm256_storeu_ps(costs + x, none(changed) ? _mm256_setzero_ps()
                                                  : where(changed, cost_of(cost, pixels, level)));
    }
    cost_pixels(cost, levels, costs, x, end);
}

AVX2 static void filter4(uint16_t *to, const uint16_t *row, const int16_t taps[4], int top,
                         int width)
{
    if (width < 16)
        steer_plain.filter4(to, row, taps, top, width);
    for (int x = 0; x + 16 <= width; x = next_block(x, width))
        store(to + x, filter_block(row + x - 1, taps, 4, top));
}

AVX2 static void weigh(uint16_t *to, const uint16_t *const *rows, const uint16_t *weights,
                       int count, int width)
{
    if (width < 16)
        steer_plain.weigh(to, rows, weights, count, width);
    for (int x = 0; x + 16 <= width; x = next_block(x, width)) {
        Ints sum = zero();
        for (int i = 0; i < count; i++)
            sum = add16(sum, _mm256_mulhi_epu16(load(rows[i] + x), all16(weights[i])));
        store(to + x, _mm256_adds_epu16(sum, all16(count / 2)));
    }
}

const SteerKernels steer_avx2 = {
    .filter4 = filter4,
    .weigh = weigh,
    .steer_pixels = steer_pixels_avx2,
    .cost_pixels = cost_pixels_avx2,
};

#endif
