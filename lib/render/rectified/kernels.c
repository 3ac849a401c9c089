#include "render/rectified/kernels.h"

#include "base/number.h"

/* Lanczos windows, rounded to sum to 64. */
const int16_t interpolation_filter[FILTER_PHASES][FILTER_TAPS] = {
    {0, 0, 0, 64, 0, 0, 0, 0},        {-1, 2, -6, 63, 8, -3, 1, 0},
    {-1, 4, -10, 57, 18, -6, 2, 0},   {-1, 4, -11, 50, 29, -9, 3, -1},
    {-1, 4, -11, 40, 40, -11, 4, -1}, {-1, 3, -9, 29, 50, -11, 4, -1},
    {0, 2, -6, 18, 57, -10, 4, -1},   {0, 1, -3, 8, 63, -6, 2, -1},
};

static int first_zero(const uint16_t *values, int count)
{
    int x = 0;
    while (x < count && values[x])
        x++;
    return x;
}

static void look_up_bytes(uint16_t *to, const uint8_t *levels, const uint16_t *table, int width)
{
    for (int x = 0; x < width; x++)
        to[x] = table[levels[x]];
}

static void halve(uint16_t *restrict to, const uint16_t *row, int width)
{
    for (ptrdiff_t x = 0; x < width; x++)
        to[x] = row[2 * x];
}

static void resample_row(uint16_t *to, const uint16_t *row, const uint16_t *code, int step,
                         int origin, int top, int width)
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

static void resample(TextureRows rows, const uint16_t *code, int step, int origin, int top,
                     int width)
{
    for (int i = 0; i < rows.count; i++)
        resample_row(rows.to[i], rows.from[i], code, step, origin, top, width);
}

static void mix(uint16_t *to, const uint16_t *a, const uint16_t *b, const uint16_t *weight,
                int width)
{
    for (int x = 0; x < width; x++)
        to[x] = (uint16_t)(a[x] + (((b[x] - a[x]) * weight[x] + FULL_WEIGHT / 2) >> WEIGHT_BITS));
}

const RenderKernels render_plain = {first_zero,   look_up_bytes, halve,         resample,    mix,
                                    grow_objects, warp_codes,    blend_weights, soften_edges};
