#include "optimise/rate.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "geometry/ranges.h"

/* A level's probability: these shares if it is the anchor or the previous level, and an even
 * part of the rest. */
static const double anchor_share = 30 / 32.0, previous_share = 1 / 32.0, spread_share = 1 / 32.0;

/* What a border between two anchors costs. Residual coders such as HEVC pay for the step's size,
 * context coders such as FFV1 for a step unlike the usual one. */
static const double unusual_step_bits = 1;
/* What a pixel costs an inter coder when its level changes though its range has not. */
static const double changed_level_bits = 2;

enum { WINDOW = 16 }; /* levels of a wide range that are tried as its anchor */

void rate_begin(RateModel *model, const Geometry *geometry)
{
    const int levels = level_count(geometry);
    if (model->levels != levels) {
        rate_free(model);
        model->levels = levels;
        model->anchor = allocate(levels + 1, sizeof *model->anchor);
        model->borders = allocate(levels, sizeof *model->borders);
        model->kept = allocate(levels, sizeof *model->kept);
        model->bits = allocate(levels, sizeof *model->bits);
    }
    memset(model->borders, 0, geometry->ranges.count * sizeof *model->borders);
    memset(model->kept, 0, levels * sizeof *model->kept);
}

void rate_free(RateModel *model)
{
    free(model->anchor);
    free(model->borders);
    free(model->kept);
    free(model->bits);
}

void rate_observe(RateModel *model, const Ranges *ranges, const uint16_t *row,
                  const uint16_t *above, const uint16_t *previous, int width)
{
    const uint16_t *range = ranges->of_level;
    for (int x = 0, left = range[row[0]]; x < width; x++) {
        const int here = range[row[x]], up = range[above[x]];
        if (abs(here - left) == 1)
            model->borders[max_int(here, left)]++;
        if (abs(here - up) == 1)
            model->borders[max_int(here, up)]++;
        if (previous && range[previous[x]] == here)
            model->kept[previous[x]]++;
        left = here;
    }
}

void rate_merge(RateModel *model, const RateModel *part, const Ranges *ranges)
{
    for (int k = 0, count = ranges->count; k < count; k++)
        model->borders[k] += part->borders[k];
    for (int v = 0, levels = model->levels; v < levels; v++)
        model->kept[v] += part->kept[v];
}

/* Centred on the level most worth keeping, or else on the middle. */
static Range window_of(const RateModel *model, Range range)
{
    int centre = (range.low + range.high) / 2;
    for (int v = range.low; v <= range.high; v++)
        if (model->kept[v] > model->kept[centre])
            centre = v;
    const int low = max_int(range.low, min_int(centre - WINDOW / 2, range.high - WINDOW + 1));
    return (Range){(uint16_t)low, (uint16_t)min_int(range.high, low + WINDOW - 1)};
}

/* A Viterbi search along the ranges for the cheapest anchors, given the usual step. */
static double chain_anchors(const RateModel *model, const Range *windows, int count, int usual,
                            uint16_t *anchors)
{
    uint8_t(*from)[WINDOW] = allocate(count, sizeof *from);
    double cost[WINDOW] = {0}, next[WINDOW] = {0}, step_bits[2 * WINDOW];
    for (int k = 0; k < count; k++) {
        const Range here = windows[k], below = windows[max_int(k - 1, 0)];
        const int least = here.low - below.high;
        /* A border that was not seen may yet appear. */
        const double borders = model->borders[k] + 0.01;
        for (int step = least; step <= here.high - below.low; step++)
            step_bits[step - least] = k ? log2(step) + (step != usual) * unusual_step_bits : 0;
        for (int i = 0; i < range_width(here); i++) {
            next[i] = INFINITY;
            for (int j = 0; j < range_width(below); j++) {
                const double tried = cost[j] + borders * step_bits[i + range_width(below) - 1 - j];
                if (tried < next[i]) {
                    next[i] = tried;
                    from[k][i] = (uint8_t)j;
                }
            }
            next[i] -= changed_level_bits * model->kept[here.low + i];
        }
        memcpy(cost, next, sizeof cost);
    }
    int best = 0;
    for (int i = 1; i < range_width(windows[count - 1]); i++)
        best = cost[i] < cost[best] ? i : best;
    const double total = cost[best];
    for (int k = count - 1; k >= 0; best = from[k--][best])
        anchors[k] = (uint16_t)(windows[k].low + best);
    free(from);
    return total;
}

void rate_settle(RateModel *model, const Ranges *ranges)
{
    const int count = ranges->count;
    Range *windows = allocate(count, sizeof *windows);
    uint16_t *anchors = allocate(count, sizeof *anchors);
    for (int k = 0; k < count; k++) {
        windows[k] = window_of(model, ranges->list[k]);
        const double spread = spread_share / range_width(ranges->list[k]);
        for (int kind = 0; kind < 4; kind++)
            model->bits[k][kind] =
                (float)-log2(spread + (kind & 1) * anchor_share + (kind >> 1) * previous_share);
    }
    /* The first and last range are cut short by the ends of the scale. */
    const int width =
        count > 2 ? (ranges->list[count - 1].low - ranges->list[1].low) / (count - 2) : 1;
    double least = INFINITY;
    for (int usual = width; usual <= width + 1; usual++) {
        const double cost = chain_anchors(model, windows, count, usual, anchors);
        for (int v = 0; cost < least && v < model->levels; v++)
            model->anchor[v] = anchors[ranges->of_level[v]];
        least = fmin(least, cost);
    }
    free(windows);
    free(anchors);
}
