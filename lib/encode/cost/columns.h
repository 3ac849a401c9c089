/* What a walk needs to know before it starts: the texture between the pixels, and what each target
 * column should show. These loops are simple enough for the compiler to vectorise, so the plain and
 * the AVX2 kernel are the same source. */
#pragma once

#include "base/simd.h"
#include "encode/cost/walk.h"

/* Renderers differ in how they treat holes, and a search exploits whatever is free. So a column
 * costs this much more, in squared luma levels, if it becomes open in the coded view alone. */
enum { OPENED_PRICE = 50 };

/* Drawn rows of one target, all in the order of the coded view's walk. */
typedef struct {
    const int16_t *own, *other; /* from the original depth */
    const int16_t *decoded;     /* the other view as the receiver draws it */
    int share;
    int bare_price; /* for a column that becomes open in both views */
} DrawnRows;

/* The luma a quarter pixel on, at the pixel, and a quarter and a half back, through a Lanczos
 * window. The row has a margin, and one pixel before it is included. */
SHARED_KERNEL void interpolate_phases(uint32_t *restrict phases, const uint16_t *luma, int length)
{
    for (ptrdiff_t x = -1; x < length; x++) {
        const uint16_t *l = luma + x;
        const int16_t sums[3] = {
            (int16_t)(2 * l[-2] - 9 * l[-1] + 57 * l[0] + 17 * l[1] - 4 * l[2] + l[3] + 32),
            (int16_t)(2 * l[2] - 9 * l[1] + 57 * l[0] + 17 * l[-1] - 4 * l[-2] + l[-3] + 32),
            (int16_t)(2 * (l[-3] + l[2]) - 9 * (l[-2] + l[1]) + 39 * (l[-1] + l[0]) + 32)};
        uint16_t bytes[3];
        for (int i = 0; i < 3; i++) {
            const int16_t value = (int16_t)(sums[i] >> 6);
            bytes[i] = (uint16_t)(value < 0 ? 0 : value > LUMA_MASK ? LUMA_MASK : value);
        }
        phases[x] =
            (uint16_t)(bytes[0] | l[0] << 8) | (uint32_t)(uint16_t)(bytes[1] | bytes[2] << 8) << 16;
    }
}

/* The coded view's part of a column that both views draw: the more doubted one gives way. */
SHARED_KERNEL int part_between(int share, int own_doubt, int other_doubt)
{
    const int lead = other_doubt - own_doubt;
    return share + (((lead > 0 ? FULL_SHARE - share : share) * lead + 4) >> 3);
}

/* Fills in the columns' words, and returns the sum of their prices in PRICE_STEP. */
SHARED_KERNEL int price_columns(int32_t *restrict words, const DrawnRows *rows, int width)
{
    const int16_t *owns = rows->own, *others = rows->other, *decodeds = rows->decoded;
    const int share = rows->share, bare_price = rows->bare_price;
    int steps = 0;
    for (int c = 0; c < width; c++) {
        const int own = owns[c], other = others[c], decoded = decodeds[c];
        const int drawn = max_int(own, 0), luma = max_int(own, ~own) & LUMA_MASK;
        /* The coded view's holes may move, so only half of the doubt beside them is counted on. */
        const int doubt = drawn >> (DOUBT_SHIFT + 1);
        const int blended = part_between(share, drawn >> DOUBT_SHIFT, other >> DOUBT_SHIFT);
        const int true_part = other < 0 ? FULL_SHARE : blended & ~(own >> 15);
        const int reference = true_part * luma + (FULL_SHARE - true_part) * (other & LUMA_MASK);
        const int expected = part_between(share, doubt, decoded >> DOUBT_SHIFT);
        const int part = decoded < 0 ? FULL_SHARE : expected;
        const int aim = reference - (FULL_SHARE - part) * (decoded & LUMA_MASK);
        const int uncovered = (FULL_SHARE * (decoded & LUMA_MASK) - reference) & ~(decoded >> 15);
        const int behind = part * luma - aim, miss = drawn & BEHIND ? behind : uncovered;
        const int bare = bare_price & ~((own & other) >> 15), opened = OPENED_PRICE & ~(own >> 15);
        const int guard = decoded < 0 ? bare : opened;
        const int32_t word =
            column_word(part, aim, (miss * miss >> 8) + (drawn & BEHIND ? 0 : guard));
        words[c] = word;
        steps += price_steps(word);
    }
    return steps;
}
