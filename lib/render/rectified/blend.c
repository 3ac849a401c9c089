#include "render/rectified/blend.h"

#include <math.h>

#include "base/number.h"

static Nearness nearness_for(int top_code, double step, double start)
{
    int lift = 0;
    while (top_code << (lift + 1) <= UINT16_MAX)
        lift++;
    return (Nearness){lift, (int)ldexp(step, 16 - lift), 1 + (int)start};
}

Blend blend_of(const Warp *warps, const Disparity *disparities, int count)
{
    const double a = fabs(disparities[0].parallax), b = fabs(disparities[count - 1].parallax);
    const double share = a / (a + b);
    Blend blend = {.nearness = {{0, 0, 1}, {0, 0, 1}},
                   .weight = isfinite(share) ? (int)lround(FULL_WEIGHT * share) : FULL_WEIGHT / 2,
                   .edge = NEAREST};
    if (a == 0 || b == 0) /* a camera at the target tells nothing of depth, and needs no help */
        return blend;
    double step[2] = {0, 0}, start[2] = {0, 0}, least = INFINITY, most = -INFINITY;
    for (int i = 0; i < count; i++) {
        /* 1/Z = (shift - centre) / parallax */
        step[i] = 0.25 / fabs(disparities[i].parallax);
        start[i] = (warps[i].origin / 4.0 - disparities[i].centre) / disparities[i].parallax;
        least = fmin(least, start[i]);
        most = fmax(most, start[i] + step[i] * warps[i].top_code);
    }
    const double unit = (NEAREST - 2) / (most - least), coarsest = 0.25 / fmin(a, b) * unit;
    if (!(unit > 0 && coarsest <= NEAREST && isfinite(start[0] - start[1])))
        return blend;
    for (int i = 0; i < count; i++)
        blend.nearness[i] =
            nearness_for(warps[i].top_code, step[i] * unit, (start[i] - least) * unit);
    blend.edge = (int)fmin(NEAREST, (EDGE_QUARTERS + 0.5) * coarsest + 1);
    return blend;
}

static int nearness_of(Nearness nearness, int code)
{
    return code ? (int)((unsigned)(code << nearness.lift) * nearness.gain >> 16) + nearness.offset
                : 0;
}

static bool near_hole(const uint16_t *seen)
{
    bool found = false;
    for (int i = -HOLE_REACH; i <= HOLE_REACH; i++)
        found |= !seen[i];
    return found;
}

void blend_weights(const Blend *blend, const uint16_t *seen_a, const uint16_t *seen_b, int width,
                   uint16_t *weight, uint16_t *nearness)
{
    for (int x = 0; x < width; x++) {
        const int a = nearness_of(blend->nearness[0], seen_a[x]);
        const int b = nearness_of(blend->nearness[1], seen_b[x]);
        const bool doubt_a = near_hole(seen_a + x), doubt_b = near_hole(seen_b + x);
        if (!b || (a && a > b + OTHER_SURFACE))
            weight[x] = 0;
        else if (!a || b > a + OTHER_SURFACE)
            weight[x] = FULL_WEIGHT;
        else if (doubt_a == doubt_b)
            weight[x] = (uint16_t)blend->weight;
        else
            weight[x] = (uint16_t)((blend->weight + (doubt_a ? FULL_WEIGHT : 0)) / 2);
        nearness[x] = (uint16_t)max_int(a, b);
    }
}

/* A hole is filled from its side, so the pixel beside it is at no edge. */
static bool at_edge(int here, int first, int second, int edge)
{
    return !here || (first && abs(first - here) > edge) || (second && abs(second - here) > edge);
}

void soften_edges(uint16_t *to, const ShownRow rows[3], int edge, int width)
{
    const uint16_t *luma = rows[1].luma, *nearness = rows[1].nearness;
    for (int x = 0; x < width; x++) {
        const int here = nearness[x];
        int pull = 8;
        if (at_edge(here, nearness[x - 1], nearness[x + 1], edge))
            pull += SOFT_ACROSS * (luma[x - 1] + luma[x + 1] - 2 * luma[x]);
        if (at_edge(here, rows[0].nearness[x], rows[2].nearness[x], edge))
            pull += SOFT_DOWN * (rows[0].luma[x] + rows[2].luma[x] - 2 * luma[x]);
        to[x] = (uint16_t)(luma[x] + (pull >> 4));
    }
}
