/* What the property tests share: a check, seeded randomness, and random geometry and pictures. */
#pragma once

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "base/picture.h"
#include "geometry/ranges.h"

static int seed;
static uint64_t random_state;

#define CHECK(condition)                                                                           \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fprintf(stderr, "%s:%d: seed %d: %s\n", __FILE__, __LINE__, seed, #condition);         \
            exit(1);                                                                               \
        }                                                                                          \
    } while (0)

/* Counts `seed` from 1 to `last`, and starts the generator anew for each. */
static inline bool next_seed(int last)
{
    random_state = (uint64_t)++seed * 0x9e3779b97f4a7c15U;
    return seed <= last;
}

static inline double uniform(double low, double high)
{
    random_state = random_state * 6364136223846793005U + 1442695040888963407U;
    return low + (high - low) * (double)(random_state >> 11) / 0x1p53;
}

static inline int pick(int low, int high)
{
    return clamp_int((int)floor(uniform(low, high + 1)), low, high);
}

static inline bool close_to(double a, double b)
{
    return fabs(a - b) <= 1e-6 * fmax(fabs(a), fabs(b)) + 1e-12;
}

/* Targets to either side, whose disparities span up to `span` pixels. */
static inline Geometry random_geometry(int bits, int targets, double span)
{
    Geometry geometry = {.bits = bits, .precision = 1 << pick(0, 2), .zero_invalid = !pick(0, 4)};
    const double offset = uniform(0, 1.0 / geometry.precision);
    for (int t = 0; t < targets; t++) {
        Target *target = geometry_add_target(&geometry);
        const double parallax = uniform(span / 4, span) * (pick(0, 1) ? 1 : -1);
        target->disparity = disparity_of(parallax, uniform(-3, 3), 1, uniform(4, 50), bits);
        CHECK(shifts_round(target->disparity, bits, geometry.precision, offset, target->shift));
        target_finish(&geometry, target);
    }
    ranges_derive(&geometry);
    return geometry;
}

/* Slopes, steps and noise. */
static inline void random_row(uint16_t *row, int width, int bits)
{
    const int top = (1 << bits) - 1, noise = pick(0, 3) ? top / 100 : top;
    double level = 0, slope = 0;
    for (int x = 0; x < width; x++) {
        if (!x || !pick(0, 11)) {
            level = uniform(-0.1, 1) * top;
            slope = pick(0, 1) ? uniform(-0.02, 0.02) * top : 0;
        }
        level += slope;
        row[x] = (uint16_t)clamp_int((int)level + (slope != 0 ? pick(0, noise) : 0), 0, top);
    }
}

static inline Picture random_picture(Shape shape)
{
    Picture picture = picture_new(shape);
    uint16_t *row = allocate(shape.width, sizeof *row);
    for (int plane = 0; plane < plane_count(shape); plane++)
        for (int y = 0; y < plane_height(shape, plane); y++) {
            random_row(row, plane_width(shape, plane), shape.bits);
            picture_put_row(&picture, plane, y, row);
        }
    free(row);
    return picture;
}

static inline bool same_picture(const Picture *a, const Picture *b)
{
    return !memcmp(a->data, b->data, frame_bytes(a->shape));
}
