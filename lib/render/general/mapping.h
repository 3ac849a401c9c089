/* Carries pixels from one lens to another. The inline parts have no branches, so that the loops
 * around them vectorise. */
#pragma once

#include <math.h>

#include "base/simd.h"
#include "geometry/lens.h"

/* Pixel (x, y) looks along (right[x] * level[y], down[y], ahead[x] * level[y]). Each table has one
 * entry beyond the picture. */
typedef struct {
    float *right, *ahead, *down, *level;
} Rays;

Rays rays_of(const Lens *lens);
void rays_free(Rays *rays);

typedef struct {
    float rotation[9], offset[3]; /* from the first lens's axes to the second's */
    float focal[2], centre[2];    /* of the second */
    bool panorama;
    const Rays *rays; /* of the first, as its lens distorts them */
    LensWarp from, to;
} Mapping;

Mapping mapping_of(const Lens *from, const Rays *rays, const Lens *to);

typedef struct {
    float x, y, z;
} Direction;

/* A point that the second lens cannot see has a nearness below 0. */
typedef struct {
    float x, y, nearness;
} Spot;

SHARED_KERNEL float lesser(float a, float b)
{
    return a < b ? a : b;
}

SHARED_KERNEL float greater(float a, float b)
{
    return a > b ? a : b;
}

/* NaN becomes `low`. */
SHARED_KERNEL float within(float value, float low, float high)
{
    return lesser(greater(value, low), high);
}

/* atan2(), to 2e-6 radians. */
SHARED_KERNEL float angle_of(float y, float x)
{
    const float a = fabsf(x), b = fabsf(y), t = lesser(a, b) / (greater(a, b) + 1e-30F), s = t * t;
    const float small =
        t * (0.99997726F +
             s * (-0.33262347F +
                  s * (0.19354346F + s * (-0.11643287F + s * (0.05265332F - s * 0.01172120F)))));
    const float quarter = (float)M_PI_4 + copysignf((float)M_PI_4 - small, b - a);
    return copysignf((float)M_PI_2 - copysignf((float)M_PI_2 - quarter, x), y);
}

/* A pixel's ray in the second lens's axes. */
SHARED_KERNEL Direction turned_ray(const Mapping *mapping, float right, float ahead, float down,
                                   float level)
{
    const float *r = mapping->rotation;
    return (Direction){r[0] * level * right + r[2] * level * ahead + r[1] * down,
                       r[3] * level * right + r[5] * level * ahead + r[4] * down,
                       r[6] * level * right + r[8] * level * ahead + r[7] * down};
}

/* `panorama` is the mapping's, and a constant in each loop. */
SHARED_KERNEL Spot spot_of(const Mapping *mapping, bool panorama, Direction ray, float nearness)
{
    const float x = ray.x + mapping->offset[0] * nearness,
                y = ray.y + mapping->offset[1] * nearness,
                z = ray.z + mapping->offset[2] * nearness;
    if (panorama) {
        const float flat = x * x + z * z;
        return (Spot){mapping->centre[0] + mapping->focal[0] * angle_of(x, z),
                      mapping->centre[1] + mapping->focal[1] * angle_of(y, sqrtf(flat)),
                      nearness / sqrtf(flat + y * y + 1e-8F)};
    }
    const float least = 1e-3F, inverse = 1 / greater(z, least);
    return (Spot){mapping->centre[0] + mapping->focal[0] * x * inverse,
                  mapping->centre[1] + mapping->focal[1] * y * inverse,
                  copysignf(nearness * inverse, z - least)};
}

enum { RUN = 64 }; /* pixels that are handled at once */

typedef struct {
    float x[RUN], y[RUN], nearness[RUN];
} Spots;

SHARED_KERNEL void carry_pixels(Spots *restrict to, const Mapping *given, const float *nearness,
                                int first, int count, int y, bool panorama)
{
    const Mapping mapping = *given;
    const float *right = mapping.rays->right + first, *ahead = mapping.rays->ahead + first;
    const float down = mapping.rays->down[y], level = mapping.rays->level[y];
    for (int i = 0; i < count; i++) {
        const Spot spot = spot_of(
            &mapping, panorama, turned_ray(&mapping, right[i], ahead[i], down, level), nearness[i]);
        to->x[i] = spot.x;
        to->y[i] = spot.y;
        to->nearness[i] = spot.nearness;
    }
}

/* The same where either lens distorts. */
SHARED_KERNEL void carry_distorted(Spots *restrict to, const Mapping *given, const float *nearness,
                                   int first, int count, int y)
{
    const Mapping m = *given;
    const float *right = m.rays->right + first, *ahead = m.rays->ahead + first,
                down = m.rays->down[y], level = m.rays->level[y];
    float xs[RUN], ys[RUN];
    for (int i = 0; i < count; i++)
        xs[i] = right[i], ys[i] = down;
    for (int step = 0; m.from.distorts && step < UNDISTORTING_STEPS; step++)
        for (int i = 0; i < count; i++) {
            const PlanePoint ray =
                less_distorted(&m.from, (PlanePoint){xs[i], ys[i]}, (PlanePoint){right[i], down});
            xs[i] = ray.x, ys[i] = ray.y;
        }
    for (int i = 0; i < count; i++) {
        const Spot spot =
            spot_of(&m, m.panorama, turned_ray(&m, xs[i], ahead[i], ys[i], level), nearness[i]);
        to->x[i] = spot.x, to->y[i] = spot.y, to->nearness[i] = spot.nearness;
    }
    for (int i = 0; m.to.distorts && i < count; i++) {
        const PlanePoint seen =
            distorted(&m.to, (PlanePoint){(to->x[i] - m.centre[0]) / m.focal[0],
                                          (to->y[i] - m.centre[1]) / m.focal[1]});
        to->x[i] = m.centre[0] + m.focal[0] * seen.x;
        to->y[i] = m.centre[1] + m.focal[1] * seen.y;
    }
}

/* For a run of row y that begins at `first`, and has this nearness. */
SHARED_KERNEL void carry_run(Spots *restrict to, const Mapping *mapping, const float *nearness,
                             int first, int count, int y)
{
    if (mapping->from.distorts || mapping->to.distorts)
        carry_distorted(to, mapping, nearness, first, count, y);
    else if (mapping->panorama)
        carry_pixels(to, mapping, nearness, first, count, y, true);
    else
        carry_pixels(to, mapping, nearness, first, count, y, false);
}
