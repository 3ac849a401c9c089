#include "base/kernels.h"

#include <stdlib.h>

static void look_up(uint16_t *to, const uint16_t *levels, const uint16_t *table, int width)
{
    for (int x = 0; x < width; x++)
        to[x] = table[levels[x]];
}

static void to_bytes(uint8_t *restrict to, const uint16_t *row, int width)
{
    for (int x = 0; x < width; x++)
        to[x] = (uint8_t)row[x];
}

static void land(int16_t *column, const uint16_t *depth, const int16_t *offset, bool zero_invalid,
                 int width)
{
    for (int x = 0; x < width; x++) {
        const int to = x + offset[depth[x]];
        column[x] = (int16_t)(to < 0 || to >= width || (zero_invalid && !depth[x]) ? width : to);
    }
}

static int distance(const uint16_t *a, int a_stride, const uint16_t *b, int b_stride, int offset,
                    int width, int height)
{
    int sum = 0;
    for (int y = 0; y < height; y++, a += a_stride, b += b_stride)
        for (int x = 0; x < width; x++)
            sum += abs(a[x] - b[x] - offset);
    return sum;
}

const RowKernels row_plain = {look_up, to_bytes, land, distance};
