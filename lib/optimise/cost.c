#include "optimise/cost.h"

#include <math.h>

#include "base/number.h"
#include "geometry/ranges.h"

/* The height at `error` in units of that at `reference`, which is no larger. */
static double relative_height(const Gaussian *gaussian, int error, int reference)
{
    if (gaussian->height[reference] > 1e-100)
        return gaussian->height[error] / gaussian->height[reference];
    const double gap = (double)(error - reference) * (error + reference);
    return exp(-gap / (2 * gaussian->sigma * gaussian->sigma));
}

void gaussian_set(Gaussian *gaussian, double sigma, int levels)
{
    if (gaussian->sigma == sigma && gaussian->levels == levels)
        return;
    gaussian_free(gaussian);
    gaussian->sigma = sigma;
    gaussian->levels = levels;
    gaussian->height = allocate(levels + 1, sizeof *gaussian->height);
    gaussian->tail = allocate(levels + 1, sizeof *gaussian->tail);
    for (int e = 0; e <= levels; e++)
        gaussian->height[e] = exp(-(double)e * e / (2 * sigma * sigma));
    for (int e = levels - 1; e >= 0; e--)
        gaussian->tail[e] = 1 + relative_height(gaussian, e + 1, e) * gaussian->tail[e + 1];
}

void gaussian_free(Gaussian *gaussian)
{
    free(gaussian->height);
    free(gaussian->tail);
}

/* The sum of the heights from `low` to `high`, in units of the height at `low`. */
static double sum_heights(const Gaussian *gaussian, int low, int high)
{
    return gaussian->tail[low] -
           relative_height(gaussian, high + 1, low) * gaussian->tail[high + 1];
}

Likelihood likelihood_over(const Gaussian *gaussian, int original, Range range)
{
    const int below = abs(range.low - original), above = abs(range.high - original);
    if (range_holds(range, original))
        return (Likelihood){gaussian, original, 0,
                            sum_heights(gaussian, 0, below) + sum_heights(gaussian, 0, above) - 1};
    const int nearest = min_int(below, above);
    return (Likelihood){gaussian, original, nearest,
                        sum_heights(gaussian, nearest, max_int(below, above))};
}

double likelihood_of(const Likelihood *likelihood, int level)
{
    const int error = abs(level - likelihood->original);
    return relative_height(likelihood->gaussian, error, likelihood->nearest) / likelihood->total;
}

double estimate_sigma(const Geometry *geometry, double mean_square_error)
{
    /* The difference of two levels spread evenly over a width w has the variance w^2 / 6. */
    const double width = (double)level_count(geometry) / geometry->ranges.count;
    return sqrt(mean_square_error + width * width / 6);
}

double position_gain(const Geometry *geometry)
{
    double sum = 0;
    for (int t = 0; t < geometry->target_count; t++)
        sum += geometry->targets[t].disparity.scale * geometry->targets[t].disparity.scale;
    return sum / geometry->target_count;
}
