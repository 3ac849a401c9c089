/* Where a source's pixels land in the target, and which of them is in front.
 *
 * A pixel is a small piece of a plane, tilted as its neighbours on the same surface say. It covers
 * the box around its outline. The target keeps, for each of its pixels, a mark: the bits of the
 * nearness as a float, with the root of the source pixel's trust in place of the lowest eight. The
 * greater mark is the nearer, and 0 is none. */
#pragma once

#include <string.h>

#include "base/number.h"
#include "render/general/source.h"

enum { TRUST_MASK = 255 };

typedef struct {
    const PreparedSource *source;
    Mapping mapping;
    float width, height; /* of the target */
    bool wraps;
    bool alone;              /* no other source could do better where this one has no depth */
    float slant, least_step; /* neighbours are one surface within slant * nearness + least_step */
    float widest[2];         /* half of the largest box */
    float area;              /* of a pixel that faces both cameras from afar */
} PointWarp;

/* The boxes run from `left` and `top` to before `right` and `bottom`. */
typedef struct {
    int32_t left[RUN], right[RUN], top[RUN], bottom[RUN], trust[RUN];
    float nearness[RUN], along[RUN], down[RUN]; /* at the box's first pixel, and its slopes */
} Footprints;

/* Some rows of the target. RUN marks to spare follow them. */
typedef struct {
    int32_t *marks;
    int width, first, end;
} MarkBand;

SHARED_KERNEL int32_t mark_of(float nearness, int32_t trust)
{
    int32_t bits;
    memcpy(&bits, &nearness, sizeof bits);
    return (bits & ~TRUST_MASK) | trust;
}

SHARED_KERNEL float mark_nearness(int32_t mark)
{
    const int32_t bits = mark & ~TRUST_MASK;
    float nearness;
    memcpy(&nearness, &bits, sizeof nearness);
    return nearness;
}

/* Of the steps to two opposite neighbours, the larger that stays on the surface. */
SHARED_KERNEL float surface_step(float before, float after, float most)
{
    const float a = fabsf(before) < most ? before : 0, b = fabsf(after) < most ? after : 0;
    return fabsf(a) > fabsf(b) ? a : b;
}

/* How much nearer and farther a pixel's neighbours are than its own plane explains. */
typedef struct {
    float nearer, farther;
} Curvature;

SHARED_KERNEL Curvature curvature_at(const float *at, ptrdiff_t stride)
{
    const float across = at[-1] + at[1] - 2 * *at, down = at[-stride] + at[stride] - 2 * *at;
    return (Curvature){greater(greater(across, down), 0), greater(-lesser(across, down), 0)};
}

/* From 0 to 1, as a step becomes an edge. */
SHARED_KERNEL float edge_of(float step, float inverse_most)
{
    const float part = lesser(step * inverse_most, 1);
    return part * part;
}

/* ceil() of a value that is moved into low..high first. */
SHARED_KERNEL int32_t first_after(float value, float low, float high)
{
    return (int32_t)high - (int32_t)(high - within(value, low, high));
}

SHARED_KERNEL float the_short_way(float difference, float round)
{
    return difference - (fabsf(difference) > round / 2 ? copysignf(round, difference) : 0);
}

/* Where a run's pixels land, and the points beside and below them on their own planes. */
typedef struct {
    Spots own, beside, below;
} Corners;

/* Short loops one after another run much faster than one long one. */
SHARED_KERNEL void find_corners(Corners *restrict to, float *restrict doubts, const PointWarp *warp,
                                int first, int count, int y)
{
    const ptrdiff_t stride = warp->source->depth.channels->stride;
    const float *row = float_row(warp->source->depth.channels, y) + first;
    const float slant = warp->slant, least_step = warp->least_step;
    float beside[RUN], below[RUN];
    for (int i = 0; i < count; i++) {
        const float *at = row + i, own = *at, most = slant * own + least_step;
        const Curvature step = curvature_at(at, stride);
        beside[i] = own + surface_step(own - at[-1], at[1] - own, most);
        below[i] = own + surface_step(own - at[-stride], at[stride] - own, most);
        /* Background beside an object often has a trace of the object's colour. */
        doubts[i] =
            1 + 40 * edge_of(step.nearer, 0.5F / most) + 4 * edge_of(step.farther, 0.5F / most);
    }
    carry_run(&to->own, &warp->mapping, row, first, count, y);
    carry_run(&to->beside, &warp->mapping, beside, first + 1, count, y);
    carry_run(&to->below, &warp->mapping, below, first, count, y + 1);
}

/* The corners beside and below become steps from the pixel's own spot. */
SHARED_KERNEL void make_steps(Spots *restrict spots, const Spots *own, float round, int count)
{
    for (int i = 0; i < count; i++) {
        spots->x[i] = the_short_way(spots->x[i] - own->x[i], round);
        spots->y[i] -= own->y[i];
        spots->nearness[i] -= own->nearness[i];
    }
}

SHARED_KERNEL void cast_run(Footprints *restrict to, const PointWarp *given, int first, int count,
                            int y)
{
    const PointWarp c = *given;
    const float outside = c.wraps ? c.width : 0, margin = 0.02F; /* against cracks from rounding */
    Corners corners;
    const Spots *own = &corners.own, *a = &corners.beside, *b = &corners.below;
    float doubts[RUN];
    find_corners(&corners, doubts, &c, first, count, y);
    make_steps(&corners.beside, own, c.wraps ? c.width : 1e30F, count);
    make_steps(&corners.below, own, c.wraps ? c.width : 1e30F, count);
    for (int i = 0; i < count; i++) {
        const float half = lesser((fabsf(a->x[i]) + fabsf(b->x[i])) / 2 + margin, c.widest[0]);
        to->left[i] = first_after(own->x[i] - half, -outside, c.width + outside);
        to->right[i] = first_after(own->x[i] + half, -outside, c.width + outside);
    }
    for (int i = 0; i < count; i++) {
        const float half = lesser((fabsf(a->y[i]) + fabsf(b->y[i])) / 2 + margin, c.widest[1]);
        to->top[i] = first_after(own->y[i] - half, 0, c.height);
        to->bottom[i] = first_after(own->y[i] + half, 0, c.height) & -(own->nearness[i] > 0);
    }
    for (int i = 0; i < count; i++) {
        const float area = a->x[i] * b->y[i] - a->y[i] * b->x[i];
        const float inverse = area / (area * area + 0.01F * c.area * c.area);
        const float along = (a->nearness[i] * b->y[i] - b->nearness[i] * a->y[i]) * inverse;
        const float down = (b->nearness[i] * a->x[i] - a->nearness[i] * b->x[i]) * inverse;
        to->nearness[i] = own->nearness[i] + along * ((float)to->left[i] - own->x[i]) +
                          down * ((float)to->top[i] - own->y[i]);
        to->along[i] = along;
        to->down[i] = down;
        /* A surface is doubted if it is stretched, and far more if it is seen from behind. */
        doubts[i] *=
            (0.5F + greater(fabsf(area) * (0.5F / c.area), 0.5F)) * (area > 0 ? 1.0F : 20.0F);
    }
    for (int i = 0; i < count; i++)
        to->trust[i] = (int32_t)greater(TRUST_MASK / sqrtf(doubts[i]), 1);
}

/* The first and the last row in which the middles of a run's pixels land, or an empty span. */
SHARED_KERNEL void span_run(int16_t rows[2], const PointWarp *warp, int first, int count, int y)
{
    Spots spots;
    const float height = warp->height, middle = warp->width / 2, reach = middle + warp->widest[0];
    int32_t top = INT16_MAX, bottom = INT16_MIN;
    carry_run(&spots, &warp->mapping, float_row(warp->source->depth.channels, y) + first, first,
              count, y);
    for (int i = 0; i < count; i++) {
        const int32_t row =
            (int32_t)within(spots.y[i] + BAND_ROWS, 0, height + 2 * BAND_ROWS) - BAND_ROWS;
        const int32_t unseen =
            ((spots.nearness[i] > 0) & (fabsf(spots.x[i] - middle) < reach)) ? 0 : 1 << 20;
        top = min_int(top, row + unseen);
        bottom = max_int(bottom, row - unseen);
    }
    rows[0] = (int16_t)top;
    rows[1] = (int16_t)bottom;
}

/* Marks the boxes of up to two by two pixels, which are nearly all, without a branch for each: what
 * is not covered goes to a spare mark. Returns whether any box is left, and flags those. */
SHARED_KERNEL bool stamp_run(int32_t *restrict large, const Footprints *prints,
                             const MarkBand *given, int count)
{
    const MarkBand band = *given;
    const int32_t spare = (band.end - band.first) * band.width;
    int32_t any_large = 0;
    for (int i = 0; i < count; i++)
        any_large |= large[i] = (prints->right[i] - prints->left[i] > 2) |
                                (prints->bottom[i] - prints->top[i] > 2) | (prints->left[i] < 0) |
                                (prints->right[i] > band.width);
    for (int cell = 0; cell < 4; cell++) {
        const int32_t across = cell % 2, down = cell / 2;
        int32_t places[RUN], marks[RUN], covered = 0;
        for (int i = 0; i < count; i++) {
            const int32_t x = prints->left[i] + across, y = prints->top[i] + down;
            const int32_t covers = (x < prints->right[i]) &
                                   (y < min_int(prints->bottom[i], band.end)) & (y >= band.first) &
                                   (large[i] ^ 1);
            places[i] = covers ? (y - band.first) * band.width + x : spare + i;
            marks[i] = mark_of(prints->nearness[i] + prints->down[i] * (float)down +
                                   prints->along[i] * (float)across,
                               prints->trust[i]);
            covered |= covers;
        }
        for (int i = 0; covered && i < count; i++)
            band.marks[places[i]] = max_int(band.marks[places[i]], marks[i]);
    }
    return any_large;
}

PointWarp warp_of(const PreparedSource *source, const Lens *target);
/* Marks the band with a run of a source's row. */
void mark_run(const PointWarp *warp, int x, int y, const MarkBand *band);
