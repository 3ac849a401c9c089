#include "core/kernels.h"

#include <libyuv/cpu_id.h>
#include <pthread.h>
#include <string.h>

#include "base/number.h"
#include "core/avx2.h"
#include "optimise/cost.h"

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

static int first_zero(const uint16_t *values, int count)
{
    int x = 0;
    while (x < count && values[x])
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

const Kernels plain_kernels = {
    .look_up = look_up,
    .land = land,
    .stakes = stakes,
    .first_above = first_above,
    .resample = resample,
    .mix = mix,
    .filter4 = filter4,
    .weigh = weigh,
    .first_zero = first_zero,
    .grow_objects = grow_objects,
    .warp_codes = warp_codes,
    .blend_weights = blend_weights,
    .soften_edges = soften_edges,
    .steer_pixels = steer_pixels,
    .cost_pixels = cost_pixels,
};

static Kernels chosen;

static void choose_kernels(void)
{
    const char *plain = getenv("DEPTHOPT_NO_SIMD");
    chosen = plain_kernels;
    if (plain && *plain && strcmp(plain, "0") != 0)
        MaskCpuFlags(kCpuInitialized);
#if HAVE_AVX2
    if (TestCpuFlag(kCpuHasAVX2)) {
        use_avx2_rows(&chosen);
        use_avx2_render(&chosen);
        use_avx2_steer(&chosen);
    }
#endif
}

const Kernels *kernels(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, choose_kernels);
    return &chosen;
}
