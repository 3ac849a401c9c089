#include "optimise/steer/kernels.h"

#include "base/number.h"

static void filter4(uint16_t *restrict to, const uint16_t *row, const int16_t taps[4], int top,
                    int width)
{
    for (int x = 0; x < width; x++) {
        int sum = 1 << (FILTER_BITS - 1);
        for (int i = 0; i < 4; i++)
            sum += taps[i] * (int16_t)row[x + i - 1];
        to[x] = (uint16_t)clamp_int(sum >> FILTER_BITS, 0, top);
    }
}

static void weigh(uint16_t *restrict to, const uint16_t *const *rows, const uint16_t *weights,
                  int count, int width)
{
    for (int x = 0; x < width; x++)
        to[x] = 0;
    for (int i = 0; i < count; i++)
        for (int x = 0; x < width; x++)
            to[x] = (uint16_t)(to[x] + ((uint32_t)rows[i][x] * weights[i] >> 16));
    /* Each product has lost a half on average. */
    for (int x = 0; x < width; x++)
        to[x] = (uint16_t)min_int(to[x] + count / 2, UINT16_MAX);
}

const SteerKernels steer_plain = {filter4, weigh, steer_pixels, cost_pixels};
