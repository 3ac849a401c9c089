#include "core/kernels.h"

#include "base/number.h"
#include "core/cost.h"

/* Lanczos windows, rounded to sum to 64. */
const int16_t interpolation_filter[FILTER_PHASES][FILTER_TAPS] = {
    {0, 0, 0, 64, 0, 0, 0, 0},        {-1, 2, -6, 63, 8, -3, 1, 0},
    {-1, 4, -10, 57, 18, -6, 2, 0},   {-1, 4, -11, 50, 29, -9, 3, -1},
    {-1, 4, -11, 40, 40, -11, 4, -1}, {-1, 3, -9, 29, 50, -11, 4, -1},
    {0, 2, -6, 18, 57, -10, 4, -1},   {0, 1, -3, 8, 63, -6, 2, -1},
};

static void look_up(uint16_t *to, const uint16_t *levels, const uint16_t *table, int width)
{
    for (int x = 0; x < width; x++)
        to[x] = table[levels[x]];
}

static void land(int16_t *column, const uint16_t *depth, const int16_t *offset, bool zero_invalid,
                 int width)
{
    for (int x = 0; x < width; x++) {
        const int to = x + offset[depth[x]];
        column[x] = (int16_t)(to < 0 || to >= width || (zero_invalid && !depth[x]) ? width : to);
    }
}

static void stakes(float *stake, const uint16_t *level, const uint16_t *original,
                   const uint16_t *luma, float gain, float unit, int width)
{
    for (int x = 0; x < width; x++) {
        const float error = (float)(level[x] - original[x]);
        stake[x] = error * error * gain * texture_activity(luma, x, unit);
    }
}

static int first_above(const float *values, float limit, int count)
{
    int x = 0;
    while (x < count && !(values[x] > limit))
        x++;
    return x;
}

static void resample(uint16_t *to, const uint16_t *row, const uint16_t *code, int step, int origin,
                     int top, int width)
{
    for (int x = 0; x < width; x++) {
        const int eighths = 8 * x + step * code[x] + origin;
        const int at = clamp_int(eighths >> 3, -FILTER_TAPS, width + FILTER_TAPS);
        int sum = 1 << (FILTER_BITS - 1);
        for (int tap = 0; tap < FILTER_TAPS; tap++)
            sum += interpolation_filter[eighths & 7][tap] * row[at + tap - 3];
        to[x] = (uint16_t)clamp_int(sum >> FILTER_BITS, 0, top);
    }
}

static void mix(uint16_t *to, const uint16_t *a, const uint16_t *b, const uint16_t *weight,
                int width)
{
    for (int x = 0; x < width; x++)
        to[x] = (uint16_t)(a[x] + (((b[x] - a[x]) * weight[x] + FULL_WEIGHT / 2) >> WEIGHT_BITS));
}

const Kernels *kernels(void)
{
    static const Kernels plain = {look_up, land, stakes, first_above, resample, mix};
    return &plain;
}
