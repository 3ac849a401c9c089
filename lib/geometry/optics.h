/* Lens distortion, in OpenCV's model. Places are in focal lengths from the principal point. The
 * inline parts have no branches, so that the loops around them vectorise. */
#pragma once

#include "base/simd.h"

/* The first two are the factors of r^2, r^4 and so on. All 0 for a pinhole. */
typedef struct {
    double radial[4], divisor[3], tangential[2];
} Optics;

bool optics_distort(const Optics *optics);
/* The most that it moves a corner of a picture, in pixels. */
double optics_pixels_moved(const Optics *optics, const double focal[2], const double centre[2],
                           const int size[2]);
/* The error for any other kind of lens. */
bool optics_refuse_model(const char *model);

/* Far from the picture a polynomial turns back, and would fold the scene onto it. So beyond the
 * squared radius `limit` the lens magnifies as it does there. */
typedef struct {
    bool distorts;
    float radial[4], divisor[3], tangential[2], limit;
} LensWarp;

/* For a picture whose corners lie within this radius. */
LensWarp lens_warp_of(const Optics *optics, double radius);

typedef struct {
    float x, y;
} PlanePoint;

SHARED_KERNEL float magnification(const LensWarp *warp, float square)
{
    const float s = square < warp->limit ? square : warp->limit, *k = warp->radial,
                *d = warp->divisor;
    return (1 + s * (k[0] + s * (k[1] + s * (k[2] + s * k[3])))) /
           (1 + s * (d[0] + s * (d[1] + s * d[2])));
}

SHARED_KERNEL PlanePoint distorted(const LensWarp *warp, PlanePoint at)
{
    const float square = at.x * at.x + at.y * at.y, gain = magnification(warp, square),
                *p = warp->tangential;
    const float within = warp->limit / (square > warp->limit ? square : warp->limit),
                both = 2 * at.x * at.y;
    return (PlanePoint){at.x * gain + within * (p[0] * both + p[1] * (square + 2 * at.x * at.x)),
                        at.y * gain + within * (p[1] * both + p[0] * (square + 2 * at.y * at.y))};
}

enum { UNDISTORTING_STEPS = 6 };

/* One of Newton's steps, from a guess towards the place that the lens shows at `seen`. */
SHARED_KERNEL PlanePoint less_distorted(const LensWarp *warp, PlanePoint guess, PlanePoint seen)
{
    const float square = guess.x * guess.x + guess.y * guess.y, gain = magnification(warp, square);
    const float slope = gain + 20 * (magnification(warp, 1.1F * square) - gain),
                step = 1 / (slope > 0.3F ? slope : 0.3F);
    const PlanePoint now = distorted(warp, guess);
    return (PlanePoint){guess.x + (seen.x - now.x) * step, guess.y + (seen.y - now.y) * step};
}
