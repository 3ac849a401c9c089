#include "core/blend.h"

#include <math.h>

#include "core/kernels.h"

/* Views that differ by more than this part of the depth range show different surfaces. */
static const double same_surface = 0.3;

Blend blend_of(const Warp warps[2], const Disparity disparities[2])
{
    const double a = fabs(disparities[0].parallax), b = fabs(disparities[1].parallax);
    Blend blend = {.weight = a + b > 0 ? (int)lround(FULL_WEIGHT * a / (a + b)) : FULL_WEIGHT / 2};
    double slope[2], start[2], least = INFINITY, most = -INFINITY;
    for (int i = 0; i < 2; i++) {
        /* 1/Z = (shift - centre) / parallax. A camera at the target tells nothing of depth. */
        const double parallax = disparities[i].parallax;
        slope[i] = parallax != 0 ? 0.25 / fabs(parallax) : 0;
        start[i] = parallax != 0 ? (warps[i].origin / 4.0 - disparities[i].centre) / parallax : 0;
        least = fmin(least, start[i]);
        most = fmax(most, start[i] + slope[i] * warps[i].top_code);
    }
    const double unit = (NEAREST - 2) / (most - least);
    for (int i = 0; i < 2; i++)
        blend.nearness[i] =
            a > 0 && b > 0 && isfinite(unit) && unit > 0
                ? (Nearness){(float)(slope[i] * unit), (float)(1 + (start[i] - least) * unit)}
                : (Nearness){0, 1};
    return blend;
}

static int nearness_of(Nearness nearness, int code)
{
    return code ? (int)((float)code * nearness.gain + nearness.offset) : 0;
}

void blend_weights(const Blend *blend, const uint16_t *seen_a, const uint16_t *seen_b, int width,
                   uint16_t *weight, uint16_t *nearness)
{
    const int apart = (int)(same_surface * NEAREST);
    for (int x = 0; x < width; x++) {
        const int a = nearness_of(blend->nearness[0], seen_a[x]);
        const int b = nearness_of(blend->nearness[1], seen_b[x]);
        weight[x] = (uint16_t)(!b || (a && a > b + apart) ? 0
                               : !a || b > a + apart      ? FULL_WEIGHT
                                                          : blend->weight);
        nearness[x] = (uint16_t)(a > b ? a : b);
    }
}

void fill_holes(uint16_t *row, const uint16_t *nearness, int width, int blank)
{
    for (int x = 0; x < width; x++) {
        if (nearness[x])
            continue;
        const int before = x - 1;
        int after = x;
        while (after < width && !nearness[after])
            after++;
        int value = after < width ? row[after] : blank;
        if (before >= 0 && (after == width || nearness[before] <= nearness[after]))
            value = row[before];
        for (; x < after; x++)
            row[x] = (uint16_t)value;
    }
}
