#include "convert/turn.h"

#include <libyuv/rotate.h>
#include <string.h>

void turn_picture(Picture *to, const Picture *from, Turning turning)
{
    const ptrdiff_t size = (ptrdiff_t)sample_bytes(to->shape);
    for (int plane = 0; plane < plane_count(to->shape); plane++) {
        const int width = plane_width(to->shape, plane), height = plane_height(to->shape, plane);
        const ptrdiff_t stride = plane_width(from->shape, plane) * size;
        const ptrdiff_t right = turning.transposed ? stride : size,
                        down = turning.transposed ? size : stride;
        const uint8_t *source = picture_row(from, plane, 0);
        if (size == 1 && turning.transposed &&
            turning.mirrored != turning.upside_down) { /* a phone held upright */
            RotatePlane(source, height, picture_row(to, plane, 0), width, height, width,
                        turning.mirrored ? kRotate90 : kRotate270);
            continue;
        }
        for (int y = 0; y < height; y++) {
            uint8_t *row = picture_row(to, plane, y);
            const uint8_t *line = source + (turning.upside_down ? height - 1 - y : y) * down;
            for (int x = 0; x < width; x++)
                memcpy(row + x * size, line + (turning.mirrored ? width - 1 - x : x) * right, size);
        }
    }
}
