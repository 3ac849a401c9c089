/* The loops of mending, on runs of LANES pixels. The compiler vectorises them. */
#pragma once

#include <math.h>
#include <stdlib.h>

#include "base/simd.h"
#include "mend/field.h"

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments name variables */
#define EACH_LANE(i) _Pragma("GCC unroll 1") for (int i = 0; i < LANES; i++)
/* The empty statement keeps gcc from merging two turns, after which it would not vectorise. */
static inline int next_sample(int k)
{
    __asm__ volatile("");
    return k + 1;
}
#define EACH_SAMPLE(k, count) for (int k = 0; k < (count); k = next_sample(k))
/* NOLINTEND(bugprone-macro-parentheses) */

enum { BLOCK_ROWS = 8 };

SHARED_KERNEL uint16_t lower(uint16_t a, uint16_t b)
{
    return a < b ? a : b;
}

SHARED_KERNEL uint16_t higher(uint16_t a, uint16_t b)
{
    return a > b ? a : b;
}

/* How far `a` is above `b`, or 0. */
SHARED_KERNEL uint16_t excess(uint16_t a, uint16_t b)
{
    return (uint16_t)(higher(a, b) - b);
}

SHARED_KERNEL uint16_t apart(uint16_t a, uint16_t b)
{
    return (uint16_t)(higher(a, b) - lower(a, b));
}

SHARED_KERNEL uint16_t middle(uint16_t a, uint16_t b, uint16_t c)
{
    return higher(lower(a, b), lower(higher(a, b), c));
}

SHARED_KERNEL uint16_t part_of(uint16_t value, uint16_t part)
{
    return (uint16_t)((uint32_t)value * part >> 16);
}

SHARED_KERNEL float bounded(float value, float low, float high)
{
    const float above = value > low ? value : low;
    return above < high ? above : high;
}

/* A row of this frame, and the same row as it has been steadied so far. */
typedef struct {
    uint16_t *depth;
    const uint16_t *luma;
    uint16_t *old_depth, *old_luma;
} History;

/* The most of the past that a pixel keeps, out of 256. Noise of its own falls to a third. */
enum { MOST_KEPT = 208 };

/* The sums of the change of luma, of the depth, and of the old depth. */
SHARED_KERNEL void compare_block(uint32_t sums[3], const History *history, int x, ptrdiff_t stride,
                                 int rows)
{
    uint32_t change = 0, depth = 0, old = 0;
    for (ptrdiff_t at = x; rows--; at += stride)
        EACH_LANE (i) {
            change += apart(history->luma[at + i], history->old_luma[at + i]);
            depth += history->depth[at + i];
            old += history->old_depth[at + i];
        }
    sums[0] = change, sums[1] = depth, sums[2] = old;
}

/* A pixel keeps nothing of its past once its luma or its depth differs by 16 levels, so that what
 * moves leaves no trail. `parts` has each block's most. */
SHARED_KERNEL void steady_row(const History *history, const uint16_t *parts, float gain,
                              float offset, int width)
{
    for (int x = 0; x < width; x += LANES) {
        uint16_t *restrict depth = history->depth + x, *restrict old = history->old_depth + x,
                           *restrict old_luma = history->old_luma + x;
        const uint16_t *restrict luma = history->luma + x, most = parts[x / LANES];
        uint16_t fitted[LANES], before[LANES], lumas[LANES];
        EACH_LANE (i)
            fitted[i] =
                (uint16_t)(int32_t)bounded((float)depth[i] * gain + offset + 0.5F, 0, UINT16_MAX);
        EACH_LANE (i) {
            const uint16_t change =
                higher(apart(fitted[i], old[i]) / LEVEL, apart(luma[i], old_luma[i]));
            const uint16_t kept = (uint16_t)(lower(excess(16, change), 8) * most * 32);
            before[i] = (uint16_t)(fitted[i] + part_of(excess(old[i], fitted[i]), kept) -
                                   part_of(excess(fitted[i], old[i]), kept));
            lumas[i] = luma[i];
        }
        EACH_LANE (i)
            old[i] = before[i];
        EACH_LANE (i)
            depth[i] = before[i];
        EACH_LANE (i)
            old_luma[i] = lumas[i];
    }
}

/* The range of depth among each pixel's four neighbours and itself. */
SHARED_KERNEL void spread_row(uint16_t *restrict to, const uint16_t *depth, ptrdiff_t stride,
                              int width)
{
    for (ptrdiff_t x = 0; x < width; x++) {
        const uint16_t *d = depth + x;
        to[x] = (uint16_t)(higher(higher(higher(d[-1], d[1]), higher(d[-stride], d[stride])), *d) -
                           lower(lower(lower(d[-1], d[1]), lower(d[-stride], d[stride])), *d));
    }
}

/* Raises `most` to how far each pixel is from the mean of two opposite samples: 0 on any slope. */
SHARED_KERNEL void bend_row(uint16_t *restrict most, const uint16_t *depth, ptrdiff_t across,
                            ptrdiff_t down, int width)
{
    for (ptrdiff_t x = 0; x < width; x++) {
        const uint16_t *d = depth + x;
        most[x] = higher(most[x], higher(apart(*d, (uint16_t)((d[-across] + d[across] + 1) >> 1)),
                                         apart(*d, (uint16_t)((d[-down] + d[down] + 1) >> 1))));
    }
}

enum { SAMPLES = 25, COLOUR_SAMPLES = 21 };

/* These were fitted to the captured views of six Middlebury stills with roughened depth, and then
 * moved towards the object as far as photos with a network's depth needed. Background that moves
 * with an object hardly shows, but any of the object that stays behind does. */
enum {
    QUANTILE = UINT16_MAX * 57 / 100,
    LEAST_CHANGE = LEVEL * 5 / 8, /* smaller ones would only add noise to slopes */
    LEAST_RIDGE = 10 * LEVEL,     /* lower ones may be noise, and are smoothed away */
    LEAST_EDGE = 6 * LEVEL,       /* across three pixels; less is a slope */
};
static const float chroma_weight = 6;       /* against luma, which shading changes too */
static const float variance_weight = 0.12F; /* how soon texture on either side spoils the trust */
static const float least_contrast = 100;    /* squared; less is noise */
static const float object_share = 0.35F;    /* of its colour, from which a pixel is the object's */
static const float trace_weight = 6; /* more costs PSNR, and less leaves teeth on clean edges */
static const float colour_pull = 1.1F,
                   lean = 0.05F;      /* of the aim, as parts of the range around it */
static const float narrowness = 1.5F; /* more keeps a third surface, and less sharpens more */

/* The planes are fields of one size, and each offset leads from a pixel to a sample around it. */
typedef struct {
    const uint16_t *depth, *spread, *colour[3];
    uint16_t *snapped;
    ptrdiff_t stride;
    int step; /* between the samples */
    ptrdiff_t offsets[SAMPLES], colour_offsets[COLOUR_SAMPLES];
    float closeness[SAMPLES];
} Snapping;

/* A colour c is the object's by the sum of axis * c, plus `start`: 1 for all of it and 0 for none.
 * `trust` falls from 1 as the two sides' colours overlap. */
typedef struct {
    float axis[3][LANES], start[LANES], trust[LANES];
} Colours;

SHARED_KERNEL void find_range(uint16_t *restrict low, uint16_t *restrict high,
                              const uint16_t *depth, const ptrdiff_t *offsets, int count)
{
    EACH_LANE (i)
        low[i] = high[i] = depth[i];
    EACH_SAMPLE (k, count)
        EACH_LANE (i) {
            low[i] = lower(low[i], depth[offsets[k] + i]);
            high[i] = higher(high[i], depth[offsets[k] + i]);
        }
}

/* From the mean colours of the nearest and of the farthest samples around each pixel. */
SHARED_KERNEL void colours_run(Colours *restrict to, const Snapping *job, ptrdiff_t at)
{
    uint16_t low[LANES], high[LANES];
    float unit[LANES], sums[2][5][LANES] = {0}; /* weight, three colours and their squares */
    find_range(low, high, job->depth + at, job->colour_offsets, COLOUR_SAMPLES);
    EACH_LANE (i)
        unit[i] = 1 / (float)(high[i] - low[i] + 1);
    EACH_SAMPLE (k, COLOUR_SAMPLES) {
        const ptrdiff_t q = at + job->colour_offsets[k];
        const uint16_t *depth = job->depth + q, *ys = job->colour[0] + q, *us = job->colour[1] + q,
                       *vs = job->colour[2] + q;
        EACH_LANE (i) {
            const float near = (float)(depth[i] - low[i]) * unit[i], far = 1 - near;
            const float y = (float)(ys[i] - 128), u = (float)(us[i] - 128) * chroma_weight,
                        v = (float)(vs[i] - 128) * chroma_weight, square = y * y + u * u + v * v;
            const float w[] = {far * far * (far * far), near * near * (near * near)};
            sums[0][0][i] += w[0], sums[0][1][i] += w[0] * y, sums[0][2][i] += w[0] * u,
                sums[0][3][i] += w[0] * v, sums[0][4][i] += w[0] * square;
            sums[1][0][i] += w[1], sums[1][1][i] += w[1] * y, sums[1][2][i] += w[1] * u,
                sums[1][3][i] += w[1] * v, sums[1][4][i] += w[1] * square;
        }
    }
    EACH_LANE (i) {
        const float a = 1 / (sums[0][0][i] + 1e-6F), b = 1 / (sums[1][0][i] + 1e-6F);
        const float y = sums[0][1][i] * a, u = sums[0][2][i] * a, v = sums[0][3][i] * a;
        const float dy = sums[1][1][i] * b - y, du = sums[1][2][i] * b - u,
                    dv = sums[1][3][i] * b - v;
        const float contrast = dy * dy + du * du + dv * dv, inverse = 1 / (contrast + 1),
                    along = y * dy + u * du + v * dv;
        const float variance =
            sums[0][4][i] * a + sums[1][4][i] * b - 2 * (y * y + u * u + v * v + along) - contrast;
        to->axis[0][i] = dy * inverse;
        to->axis[1][i] = du * inverse * chroma_weight;
        to->axis[2][i] = dv * inverse * chroma_weight;
        to->start[i] = -(along + 128 * (dy + (du + dv) * chroma_weight)) * inverse;
        to->trust[i] = contrast / (contrast + variance_weight * fabsf(variance) + least_contrast);
    }
}

SHARED_KERNEL float blurred(const uint16_t *at, ptrdiff_t stride)
{
    return (float)(uint16_t)(2 * *at + at[-1] + at[1] + at[-stride] + at[stride]) * (1.0F / 6);
}

/* A weighted quantile of the samples around each pixel. A sample counts the more, the flatter the
 * depth is there, and the closer it is to the level that the pixel's own depth and colour suggest.
 */
SHARED_KERNEL void snap_run(const Snapping *job, const Colours *colours, ptrdiff_t at)
{
    const uint16_t *depth = job->depth + at, *ys = job->colour[0] + at, *us = job->colour[1] + at,
                   *vs = job->colour[2] + at;
    const ptrdiff_t stride = job->stride;
    const float flat_part = 0.2F / (float)job->step;
    uint16_t low[LANES], high[LANES], wanted[LANES], total[LANES] = {0}, weights[SAMPLES][LANES];
    float aim[LANES], unit[LANES], flat[LANES], raw[SAMPLES][LANES], sum[LANES] = {0};
    find_range(low, high, depth, job->offsets, SAMPLES);
    EACH_LANE (i) {
        const float range = (float)(high[i] - low[i] + 1), trust = colours->trust[i];
        const float object = colours->start[i] + colours->axis[0][i] * blurred(ys + i, stride) +
                             colours->axis[1][i] * blurred(us + i, stride) +
                             colours->axis[2][i] * blurred(vs + i, stride);
        /* Where the colours are clean, even a trace of the object's counts. */
        const float shown =
            bounded(object * (1 + trace_weight * bounded(20 * trust - 19, 0, 1)), 0, 1);
        aim[i] = (float)depth[i] + range * (lean + colour_pull * trust * (shown - object_share));
        unit[i] = narrowness / range;
        flat[i] = 1 / (0.2F * LEVEL + flat_part * range);
    }
    EACH_SAMPLE (k, SAMPLES) {
        const uint16_t *levels = depth + job->offsets[k],
                       *spreads = job->spread + at + job->offsets[k];
        const float closeness = job->closeness[k];
        EACH_LANE (i) {
            const float miss = ((float)levels[i] - aim[i]) * unit[i];
            const float doubt = (1 + miss * miss) * (1 + (float)spreads[i] * flat[i]);
            sum[i] += raw[k][i] = closeness / (doubt * doubt);
        }
    }
    EACH_LANE (i)
        sum[i] = 32000 / sum[i];
    EACH_SAMPLE (k, SAMPLES)
        EACH_LANE (i)
            total[i] =
                (uint16_t)(total[i] + (weights[k][i] = (uint16_t)(int32_t)(raw[k][i] * sum[i])));
    /* Each round halves the interval that holds the quantile. Its end then moves down to a sample.
     */
    uint16_t span[LANES], top[LANES], best[LANES];
    EACH_LANE (i) {
        wanted[i] = part_of(total[i], QUANTILE);
        top[i] = high[i];
        span[i] = (uint16_t)(high[i] - low[i]);
        best[i] = low[i];
    }
    for (int round = 0; round < 6; round++) {
        uint16_t tried[LANES], below[LANES] = {0};
        EACH_LANE (i)
            tried[i] = excess(top[i], span[i] = (uint16_t)((span[i] + 1) >> 1));
        EACH_SAMPLE (k, SAMPLES)
            EACH_LANE (i)
                below[i] = (uint16_t)(below[i] +
                                      (weights[k][i] & -(depth[job->offsets[k] + i] <= tried[i])));
        EACH_LANE (i)
            top[i] = below[i] >= wanted[i] ? tried[i] : top[i];
    }
    EACH_SAMPLE (k, SAMPLES)
        EACH_LANE (i)
            best[i] = higher(best[i], (uint16_t)(depth[job->offsets[k] + i] &
                                                 -(depth[job->offsets[k] + i] <= top[i])));
    uint16_t *restrict to = job->snapped + at;
    EACH_LANE (i)
        best[i] = apart(best[i], depth[i]) > LEAST_CHANGE ? best[i] : depth[i];
    EACH_LANE (i)
        to[i] = best[i];
}

/* Whether a pixel stands before the depth on both of its sides. The overshoot at an edge does so on
 * one side by very little. */
SHARED_KERNEL uint16_t is_ridge(const uint16_t *at, ptrdiff_t way)
{
    const uint16_t lead = excess(*at, higher(at[-way], at[way])),
                   most = excess(*at, lower(at[-way], at[way]));
    return (uint16_t)((lead > LEAST_RIDGE) & (lead > most / 4));
}

/* The median of three by three smooths the outline. That would drop what is thin, such as a spoke,
 * so a ridge of the original depth stays, and takes the pixels beside it. It gets the nearest level
 * around, since its own wavers with where the samples fall. */
SHARED_KERNEL void tidy_run(uint16_t *restrict to, const Snapping *job, ptrdiff_t at)
{
    const ptrdiff_t stride = job->stride, reach = 2 * job->step;
    EACH_LANE (i) {
        const uint16_t *s = job->snapped + at + i, *u = s - stride, *b = s + stride;
        const uint16_t low =
            higher(higher(lower(lower(u[-1], s[-1]), b[-1]), lower(lower(*u, *s), *b)),
                   lower(lower(u[1], s[1]), b[1]));
        const uint16_t high =
            lower(lower(higher(higher(u[-1], s[-1]), b[-1]), higher(higher(*u, *s), *b)),
                  higher(higher(u[1], s[1]), b[1]));
        to[i] = middle(
            low, middle(middle(u[-1], s[-1], b[-1]), middle(*u, *s, *b), middle(u[1], s[1], b[1])),
            high);
    }
    const ptrdiff_t beside[] = {0, -1, 1, -stride, stride};
    uint16_t thin[LANES] = {0}, crest[LANES] = {0};
    EACH_SAMPLE (k, 5)
        EACH_LANE (i) {
            const uint16_t *d = job->depth + at + beside[k] + i;
            thin[i] |= is_ridge(d, reach) | is_ridge(d, reach * stride);
        }
    uint16_t any = 0;
    EACH_LANE (i)
        any |= thin[i];
    EACH_SAMPLE (k, any ? 25 : 0)
        EACH_LANE (i)
            crest[i] = higher(crest[i], job->depth[at + (k / 5 - 2) * stride + k % 5 - 2 + i]);
    EACH_LANE (i)
        to[i] = higher(to[i], (uint16_t)(crest[i] * thin[i]));
}

/* A pixel between an object and its background would fly between them in a view, so it joins the
 * object. Where `grows`, so does the background beside it, which may still have a trace of the
 * object's colour. */
SHARED_KERNEL void join_run(uint16_t *restrict to, const uint16_t *depth, ptrdiff_t stride,
                            bool grows)
{
    const uint16_t part = grows ? 0 : UINT16_MAX / 5;
    EACH_LANE (i) {
        const uint16_t *d = depth + i;
        const uint16_t high =
                           higher(higher(higher(d[-1], d[1]), higher(d[-stride], d[stride])), *d),
                       low = lower(lower(lower(d[-1], d[1]), lower(d[-stride], d[stride])), *d);
        to[i] = (((uint16_t)(high - low) > LEAST_EDGE) &
                 ((uint16_t)(*d - low) >= part_of((uint16_t)(high - low), part)))
                    ? high
                    : *d;
    }
}
