/* The paper's P and d: how likely a depth error is, and how much it distorts the view. */
#pragma once

#include "geometry/geometry.h"

/* A Gaussian of the error, tabulated by the error's magnitude. */
typedef struct {
    double sigma;
    int levels;
    double *height; /* exp(-e^2 / 2 sigma^2) */
    double *tail;   /* the sum of the heights from e on, in units of the height at e */
} Gaussian;

/* `gaussian` starts zeroed, and may be set again. */
void gaussian_set(Gaussian *gaussian, double sigma, int levels);
void gaussian_free(Gaussian *gaussian);

/* P for one pixel: the Gaussian about its original level, normalised over its range. */
typedef struct {
    const Gaussian *gaussian;
    int original;
    int nearest; /* the smallest error in the range: heights are relative to it, lest all be 0 */
    double total;
} Likelihood;

Likelihood likelihood_over(const Gaussian *gaussian, int original, Range range);
double likelihood_of(const Likelihood *likelihood, int level);

/* The spread of an error that has this mean square and is then free within a mean range. */
double estimate_sigma(const Geometry *geometry, double mean_square_error);

/* d = weight * (level - original)^2, with weight = position_gain() * texture_activity(). */

/* The squared position error of one level, in pixels, as the mean over the targets. */
double position_gain(const Geometry *geometry);

/* 1 + the mean square of the differences to both neighbours; `unit` brings that square to the
 * scale of 8 bits. The row is padded by one sample at each end. */
static inline float texture_activity(const uint16_t *luma, int x, float unit)
{
    const float left = (float)(luma[x] - luma[x - 1]), right = (float)(luma[x + 1] - luma[x]);
    return 1 + (left * left + right * right) * (unit / 2);
}
