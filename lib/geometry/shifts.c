#include "geometry/shifts.h"

#include <math.h>

#include "base/error.h"
#include "base/limits.h"

/* Rigs with round numbers put levels exactly on rounding boundaries. There the arithmetic's last
 * bits must not decide, or one rig would give different tables from different files. */
static const double slack = 1e-9;

static double without_noise(double value)
{
    const double round_value = round(value * 1e6) / 1e6;
    return fabs(value - round_value) < 1e-13 * fmax(1, fabs(value)) ? round_value : value;
}

Disparity disparity_of(double parallax, double centre, double near, double far, int bits)
{
    return (Disparity){
        .scale = without_noise(parallax * (1 / near - 1 / far) / ((1 << bits) - 1)),
        .bias = without_noise(parallax / far + centre),
        .parallax = parallax,
        .centre = centre,
    };
}

static bool store(double shift, int level, int precision, int16_t *table)
{
    if (!(fabs(shift) <= MAX_DISPARITY * precision))
        return fail("the disparity of level %d is %.6g pixels, over the limit of %d; do the "
                    "positions and depths have the same unit?",
                    level, shift / precision, MAX_DISPARITY);
    table[level] = (int16_t)shift;
    return true;
}

bool shifts_round(Disparity disparity, int bits, int precision, double offset, int16_t *shift)
{
    for (int v = 0; v < 1 << bits; v++) {
        const double exact = disparity.scale * v + disparity.bias;
        if (!store(ceil((exact - offset) * precision - slack), v, precision, shift))
            return false;
    }
    return true;
}

static double htm_share(double value, double fraction, double half)
{
    return copysign(trunc(fabs(value * fraction) + half + slack), value * fraction);
}

bool shifts_htm(Disparity to_other, double fraction, int bits, int precision, int16_t *shift)
{
    const double half = to_other.scale > 0 ? 0.5 : -0.5;
    const double scale = htm_share(floor(to_other.scale * 16384 + 0.5), fraction, half);
    const double offset = htm_share(256 * floor(to_other.bias * 64 + 0.5), fraction, half);
    const double unit = 16384.0 / precision;
    for (int v = 0; v < 1 << bits; v++)
        if (!store(floor((v * scale + offset) / unit + 0.5), v, precision, shift))
            return false;
    return true;
}

int column_offset(int shift, int precision)
{
    /* Lifted above zero, where C's division rounds down. */
    const int lift = MAX_DISPARITY + 1;
    return (2 * precision * lift - 2 * shift + precision) / (2 * precision) - lift;
}
