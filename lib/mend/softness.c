#include "mend/softness.h"

#include "base/memory.h"
#include "base/number.h"

enum {
    REACH = 24,       /* to each side of an edge's steepest step */
    LINES = 48,       /* rows that are looked at, and as many columns */
    BINS_A_PIXEL = 8, /* of the histogram of widths */
    BINS = 2 * REACH * BINS_A_PIXEL + BINS_A_PIXEL + 1,
    LEAST_HEIGHT = 10, /* of an edge, in levels of 8 bits */
};

/* Of the steps on one side of the steepest, for as long as they fall and stay above an eighth of
 * it. A slope never ends, and gives -1. */
static int rise_beside(const int *steps, int way)
{
    const int sign = *steps > 0 ? 1 : -1, steepest = sign * *steps;
    int rise = 0;
    for (int i = 1; i <= REACH; i++) {
        const int step = sign * steps[way * i];
        if (step > steepest - (way < 0))
            return -1;
        if (8 * step <= steepest)
            return rise;
        rise += step;
    }
    return -1;
}

/* An edge counts by its height, since that is how far it tears the view. */
static void count_edges(const int *steps, int count, int least, double *histogram)
{
    for (int i = 0; i < count; i++) {
        const int steepest = abs(steps[i]);
        if (steepest * REACH < least)
            continue;
        const int before = rise_beside(steps + i, -1),
                  after = before < 0 ? -1 : rise_beside(steps + i, 1);
        const int height = before + steepest + after;
        if (after >= 0 && height >= least)
            histogram[height * BINS_A_PIXEL / steepest] += height;
    }
}

double edge_width(const Picture *depth, bool zero_invalid)
{
    const Shape shape = depth->shape;
    const int sides[] = {shape.width, shape.height}, least = LEAST_HEIGHT << (shape.bits - 8);
    double histogram[BINS] = {0}, total = 0;
    for (int down = 0; down < 2; down++) {
        const int count = sides[down] - 1, lines = min_int(LINES, sides[!down]);
        const size_t along = down ? shape.width : 1, across = down ? 1 : shape.width;
        int *steps = allocate(count + 2 * REACH, sizeof *steps);
        for (int line = 0; line < lines; line++) {
            const size_t first = across * ((2 * line + 1) * (size_t)sides[!down] / 2 / lines);
            for (int i = 0, last = (int)sample_value(depth, first); i < count; i++) {
                const int level = (int)sample_value(depth, first + along * (i + 1));
                steps[REACH + i] = zero_invalid && !(level && last) ? 0 : level - last;
                last = level;
            }
            count_edges(steps + REACH, count, least, histogram);
        }
        free(steps);
    }
    for (int bin = 0; bin < BINS; bin++)
        total += histogram[bin];
    int median = 0;
    double sum = histogram[0];
    while (total >= 4 * least && sum < total / 2)
        sum += histogram[++median];
    return (double)median / BINS_A_PIXEL;
}
