/* Prediction and contexts, for a diagonal of pixels at a time. Counts are multiples of LANES.
 * Ranks are held with their top bit flipped, since every processor compares signed numbers. */
#pragma once

#include <stdint.h>

#include "base/simd.h"

enum {
    LANES = 16,
    RANK_BIAS = 0x8000,
    SURFACE_CONTEXTS = 1126,
    PIXEL_CONTEXTS = SURFACE_CONTEXTS + 128, /* the others lie beside holes */
    HOLE_SYMBOL = 0,
    ESCAPE = 17, /* the symbol of a residual from 16 on; a class and raw bits follow */
    SYMBOLS,
};

/* The neighbours of the pixel X:
 *
 *          TTL TT
 *          TL  T   TR  TRR
 *      LL  L   X             */
enum { L, T, TL, TR, LL, TT, TRR, TTL, NEIGHBOURS };

typedef struct {
    const int16_t *rank[NEIGHBOURS];
    const int16_t *hole[NEIGHBOURS]; /* -1 or 0 */
    int16_t step;                    /* a gradient above this is a steep one */
} Neighbours;

/* Of the pixels themselves. */
typedef struct {
    int16_t *rank, *hole;
    int16_t *prediction;
    int16_t *flip; /* -1 where the residual is negated */
    uint16_t *context;
    uint16_t *residual; /* in zigzag order */
} Diagonal;

typedef struct {
    /* Sets the prediction, the flip, and the context times `scale`. */
    void (*predict)(const Diagonal *diagonal, const Neighbours *around, uint16_t scale, int count);
    /* Takes the allowed rank nearest to the prediction. `allowed` has the lowest in its low half,
     * and the highest above; a hole has them the wrong way round. `symbols` gets the context plus
     * the symbol. */
    void (*choose)(const Diagonal *diagonal, const uint32_t *allowed, uint16_t *symbols, int count);
    /* The residual must be set for escapes. Each symbol becomes 0 for a hole, or 1 plus the rank.
     * Returns the highest rank. */
    uint16_t (*restore)(const Diagonal *diagonal, uint16_t *symbols, int count);
} FrameKernels;

DECLARE_KERNELS(FrameKernels, frame)

SHARED_KERNEL int16_t mask_of(bool condition)
{
    return (int16_t)-condition;
}

SHARED_KERNEL int16_t blend(int16_t mask, int16_t if_set, int16_t otherwise)
{
    return (int16_t)((if_set & mask) | (otherwise & ~mask));
}

SHARED_KERNEL int16_t lesser(int16_t a, int16_t b)
{
    return (int16_t)(a < b ? a : b);
}

SHARED_KERNEL int16_t greater(int16_t a, int16_t b)
{
    return (int16_t)(a > b ? a : b);
}

SHARED_KERNEL int16_t sign_between(int16_t a, int16_t b)
{
    return (int16_t)(mask_of(a < b) - mask_of(a > b));
}

/* From -2 to 2. */
SHARED_KERNEL int16_t gradient_class(int16_t a, int16_t b, int16_t step)
{
    const int16_t gradient = (int16_t)(a - b);
    return (int16_t)(sign_between(gradient, 0) + mask_of(gradient < (int16_t)-step) -
                     mask_of(gradient > step));
}

SHARED_KERNEL void predict_lanes(int16_t *restrict prediction, int16_t *restrict flips,
                                 uint16_t *restrict contexts, const Neighbours around,
                                 uint16_t scale, int count)
{
    for (int i = 0; i < count; i++) {
        const int16_t l = around.rank[L][i], t = around.rank[T][i], tl = around.rank[TL][i],
                      tr = around.rank[TR][i], step = around.step;
        const int16_t no_l = around.hole[L][i], no_t = around.hole[T][i],
                      no_tl = around.hole[TL][i], no_tr = around.hole[TR][i];
        const int16_t median = (int16_t)(l + t - lesser(greater(tl, lesser(l, t)), greater(l, t)));
        const int16_t corner = blend(no_tr, blend(no_tl, l, tl), tr);
        const int16_t p = blend(no_l, blend(no_t, corner, t), blend(no_t, l, median));
        const int16_t changed = mask_of(around.rank[TT][i] != t);
        const int16_t shape =
            (int16_t)(225 * gradient_class(t, tr, step) + 45 * gradient_class(tl, t, step) +
                      9 * gradient_class(l, tl, step) + 3 * sign_between(around.rank[TRR][i], p) +
                      sign_between(around.rank[TTL][i], p));
        const int16_t surface = (int16_t)(2 * greater(shape, (int16_t)-shape) - changed);
        const int16_t rim =
            (int16_t)(SURFACE_CONTEXTS + (no_l & 1) + (no_t & 2) + (no_tl & 4) + (no_tr & 8) +
                      (around.hole[LL][i] & 16) + (around.hole[TT][i] & 32) + (changed & 64));
        const int16_t beside_hole = (int16_t)(no_l | no_t | no_tl | no_tr);
        prediction[i] = p;
        flips[i] = (int16_t)(mask_of(shape < 0) & ~beside_hole);
        contexts[i] = (uint16_t)((unsigned)(uint16_t)blend(beside_hole, rim, surface) * scale);
    }
}

SHARED_KERNEL void choose_lanes(int16_t *restrict ranks, int16_t *restrict holes,
                                uint16_t *restrict residuals, uint16_t *restrict symbols,
                                const Diagonal in, const uint32_t *allowed, int count)
{
    for (int i = 0; i < count; i++) {
        const int16_t low = (int16_t)allowed[i], high = (int16_t)(allowed[i] >> 16);
        const int16_t hole = mask_of(low > high), p = in.prediction[i];
        const int16_t rank = blend(hole, p, lesser(greater(p, low), high));
        const int16_t change = (int16_t)(((int16_t)(rank - p) ^ in.flip[i]) - in.flip[i]);
        const uint16_t residual = (uint16_t)(2 * change ^ mask_of(change < 0));
        const uint16_t capped = residual < ESCAPE - 1 ? residual : ESCAPE - 1;
        ranks[i] = rank;
        holes[i] = hole;
        residuals[i] = residual;
        symbols[i] = (uint16_t)(in.context[i] + capped + 1 + hole);
    }
}

SHARED_KERNEL uint16_t restore_lanes(int16_t *restrict ranks, int16_t *restrict holes,
                                     uint16_t *restrict symbols, const Diagonal in, int count)
{
    int16_t highest = INT16_MIN;
    for (int i = 0; i < count; i++) {
        const int16_t symbol = (int16_t)symbols[i], hole = mask_of(symbol == HOLE_SYMBOL);
        const uint16_t residual = (uint16_t)blend(
            mask_of(symbol == ESCAPE), (int16_t)in.residual[i], (int16_t)(symbol - 1 - hole));
        const int16_t change = (int16_t)(residual >> 1 ^ -(residual & 1));
        const int16_t rank = (int16_t)(in.prediction[i] + (change ^ in.flip[i]) - in.flip[i]);
        ranks[i] = rank;
        holes[i] = hole;
        highest = greater(highest, blend(hole, INT16_MIN, rank));
        symbols[i] = (uint16_t)(((rank ^ RANK_BIAS) + 1) & ~hole);
    }
    return (uint16_t)(highest ^ RANK_BIAS);
}

/* Defines the table `name`. Both tables are this C, compiled for different processors. */
/* NOLINTBEGIN(bugprone-macro-parentheses): TARGET is an attribute */
#define DEFINE_FRAME_KERNELS(name, TARGET)                                                         \
    TARGET static void predict(const Diagonal *d, const Neighbours *around, uint16_t scale,        \
                               int count)                                                          \
    {                                                                                              \
        predict_lanes(d->prediction, d->flip, d->context, *around, scale, count & -LANES);         \
    }                                                                                              \
    TARGET static void choose(const Diagonal *d, const uint32_t *allowed, uint16_t *symbols,       \
                              int count)                                                           \
    {                                                                                              \
        choose_lanes(d->rank, d->hole, d->residual, symbols, *d, allowed, count & -LANES);         \
    }                                                                                              \
    TARGET static uint16_t restore(const Diagonal *d, uint16_t *symbols, int count)                \
    {                                                                                              \
        return restore_lanes(d->rank, d->hole, symbols, *d, count & -LANES);                       \
    }                                                                                              \
    const FrameKernels name = {predict, choose, restore};
/* NOLINTEND(bugprone-macro-parentheses) */
