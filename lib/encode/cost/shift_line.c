#include "encode/cost/shift_line.h"

#include <math.h>
#include <stdlib.h>

/* Returns how far apart the table's extreme departures from a slope lie, and sets their middle. */
static double spread_about(const Target *target, int top, double slope, double *middle)
{
    double low = INFINITY, high = -INFINITY;
    for (int v = 0; v <= top; v++) {
        const double rest = target->direction * target->shift[v] - slope * v;
        low = rest < low ? rest : low; /* fmin() and fmax() here crash gcc 12 for aarch64 */
        high = rest > high ? rest : high;
    }
    *middle = (low + high) / 2;
    return high - low;
}

ShiftLine shift_line_fit(const Geometry *geometry, const Target *target, CodedRange range)
{
    const int top = level_count(geometry) - 1, quarters = 4 / geometry->precision;
    const double stated = fabs(target->disparity.scale) * geometry->precision;
    const double chord = (double)abs(target->shift[top] - target->shift[0]) / top;
    double middle; /* a plan's steps count for more than its scale, where the two disagree */
    const double slope = spread_about(target, top, stated, &middle) < 1.5 ? stated : chord;
    spread_about(target, top, slope, &middle);
    const double exact = target->direction * target->disparity.bias * geometry->precision;
    const double tie = slope == stated && fabs(exact - middle) <= 0.5 ? exact - middle : 0;
    middle -= slope * top * range.black / range.span;

    const double gain = slope * quarters * top / range.span, steps = floor(middle + 0.5);
    int shift = 24;
    while (ldexp(gain, shift) > INT16_MAX)
        shift--;
    return (ShiftLine){.mirrored = target->direction > 0,
                       .least = geometry->zero_invalid ? range.black + 1 : 0,
                       .gain = (int)lround(ldexp(gain, shift)),
                       .fraction = (int)ldexp((middle + 0.5 - steps) * quarters, shift),
                       .tie = (int)ldexp(tie * quarters, shift),
                       .shift = shift,
                       .mask = -quarters,
                       .whole = (int)steps * quarters,
                       .pixels = gain / 4};
}

bool shift_lines_match(const ShiftLine *a, const ShiftLine *b)
{
    return a->mirrored == b->mirrored && a->least == b->least && a->gain == b->gain &&
           a->fraction == b->fraction && a->shift == b->shift && a->whole == b->whole;
}

/* Up to a tenth of a pixel either way. The golden ratio spreads any stride of rows evenly. */
int shift_line_fraction(const ShiftLine *line, int y)
{
    const double quarters = fmin(0.4, -line->mask / 2.0), place = fmod(y * 0.6180339887498949, 1);
    return line->fraction + line->tie + (int)ldexp(quarters * (2 * place - 1), line->shift);
}
