#include "optimise/steer/blur.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "optimise/steer/kernels.h"

Blur blur_new(int width, double sigma)
{
    Blur blur = {.width = width,
                 .radius = min_int((int)(2.5 * sigma + 0.5), BLUR_RADIUS),
                 .ring = allocate(BLUR_TAPS * width, sizeof(uint16_t)),
                 .column_sums = allocate(width + BLUR_TAPS, sizeof(uint16_t))};
    double heights[BLUR_RADIUS + 1] = {1}, total = 1;
    for (int i = 1; i <= blur.radius; i++) {
        heights[i] = exp(-i * i / (2 * sigma * sigma));
        total += 2 * heights[i];
    }
    int rest = 1 << 16;
    for (int i = 1; i <= blur.radius; i++) {
        const uint16_t weight = (uint16_t)ceil(heights[i] / total * (1 << 16));
        blur.weights[blur.radius - i] = blur.weights[blur.radius + i] = weight;
        rest -= 2 * weight;
    }
    blur.weights[blur.radius] = (uint16_t)rest;
    return blur;
}

void blur_free(Blur *blur)
{
    free(blur->ring);
    free(blur->column_sums);
}

static uint16_t *ring_row(const Blur *blur, int y)
{
    return blur->ring + (y + BLUR_TAPS) % (2 * blur->radius + 1) * blur->width;
}

void blur_row(Blur *blur, const Picture *picture, int y, bool restart, uint16_t *row)
{
    const int width = blur->width, radius = blur->radius, taps = 2 * radius + 1;
    const int scale = 16 - picture->shape.bits;
    if (restart)
        blur->next_row = y - radius;
    for (; blur->next_row <= y + radius; blur->next_row++) {
        uint16_t *source = ring_row(blur, blur->next_row);
        picture_get_row(picture, 0, clamp_int(blur->next_row, 0, picture->shape.height - 1),
                        source);
        for (int x = 0; x < width; x++)
            source[x] = (uint16_t)(source[x] << scale);
    }
    if (!radius) {
        memcpy(row, ring_row(blur, y), width * sizeof *row);
        return;
    }
    const uint16_t *rows[BLUR_TAPS];
    uint16_t *sums = blur->column_sums + radius;
    for (int i = 0; i < taps; i++)
        rows[i] = ring_row(blur, y - radius + i);
    steer_kernels()->weigh(sums, rows, blur->weights, taps, width);
    for (int i = 0; i < taps; i++)
        rows[i] = sums - radius + i;
    pad_row(sums, width, radius);
    steer_kernels()->weigh(row, rows, blur->weights, taps, width);
}
