#include "encode/hevc/kernels.h"

#include "base/number.h"
#include "encode/hevc/sequence.h"

static void angular(uint16_t *to, const uint16_t *line, int size, int angle, bool transposed)
{
    for (int y = 0; y < size; y++) {
        const uint16_t *from = line + 1 + ((y + 1) * angle >> 5);
        const int part = (y + 1) * angle & 31;
        for (int x = 0; x < size; x++)
            to[transposed ? x * size + y : y * size + x] =
                (uint16_t)(((32 - part) * from[x] + part * from[x + 1] + 16) >> 5);
    }
}

static void filter(int16_t *restrict to, const int16_t *from, int stride, Filter filter, int width,
                   int height)
{
    for (int y = 0; y < height; y++, from += stride, to += width)
        for (int x = 0; x < width; x++) {
            int sum = 0;
            for (int i = 0; i < LUMA_TAPS; i++)
                sum += filter.taps[i] * from[x + i * filter.step];
            to[x] = (int16_t)((sum >> filter.shift) - filter.offset);
        }
}

static void average(uint16_t *restrict to, int stride, const int16_t *a, const int16_t *b, int bits,
                    int width, int height)
{
    const int shift = PRECISE_BITS + 1 - bits, offset = 2 * PRECISE_ZERO + (1 << (shift - 1));
    for (int y = 0; y < height; y++, to += stride, a += width, b += width)
        for (int x = 0; x < width; x++)
            to[x] = (uint16_t)clamp_int((a[x] + b[x] + offset) >> shift, 0, (1 << bits) - 1);
}

static void multiply(int16_t *restrict to, const int16_t *a, const int16_t *b, Product product)
{
    for (int y = 0; y < product.rows; y++, to += product.size, a += product.size) {
        int sums[MAX_TU_SIZE] = {0};
        for (int k = 0; k < product.inner; k++)
            for (int x = 0; x < product.columns; x++)
                sums[x] += a[k] * b[k * product.size + x];
        for (int x = 0; x < product.columns; x++)
            to[x] = (int16_t)clamp_int((sums[x] + (1 << (product.shift - 1))) >> product.shift,
                                       INT16_MIN, INT16_MAX);
    }
}

static void add_residual(uint16_t *restrict to, const uint16_t *prediction, const int16_t *residual,
                         int bits, int count)
{
    for (int i = 0; i < count; i++)
        to[i] = (uint16_t)clamp_int(prediction[i] + residual[i], 0, (1 << bits) - 1);
}

const HevcKernels hevc_plain = {angular, filter, average, multiply, add_residual};
