/* The part of picture.h that works on rows of 16-bit samples, or needs libyuv. */
#include <libyuv/planar_functions.h>
#include <libyuv/scale.h>

#include "base/kernels.h"
#include "base/memory.h"
#include "base/picture.h"

void picture_get_row(const Picture *picture, int plane, int y, uint16_t *row)
{
    const int width = plane_width(picture->shape, plane);
    const uint8_t *from = picture_row(picture, plane, y);
    if (picture->shape.bits > 8)
        memcpy(row, from, width * sizeof *row);
    else /* libyuv computes v * 257 * scale >> 16, which is v for a scale of 256 */
        Convert8To16Plane(from, 0, row, 0, 256, width, 1);
}

void picture_get_padded_row(const Picture *picture, int plane, int y, uint16_t *row, int margin)
{
    picture_get_row(picture, plane, y, row);
    pad_row(row, plane_width(picture->shape, plane), margin);
}

void picture_put_row(Picture *picture, int plane, int y, const uint16_t *row)
{
    const int width = plane_width(picture->shape, plane);
    uint8_t *to = picture_row(picture, plane, y);
    if (picture->shape.bits > 8)
        memcpy(to, row, width * sizeof *row);
    else
        row_kernels()->to_bytes(to, row, width);
}

void picture_copy_chroma(Picture *to, const Picture *from)
{
    if (plane_count(to->shape) == 1 || plane_count(from->shape) == 1)
        return;
    const int w = plane_width(from->shape, 1), h = plane_height(from->shape, 1);
    const int to_w = plane_width(to->shape, 1), to_h = plane_height(to->shape, 1);
    for (int plane = 1; plane < 3; plane++) {
        const uint8_t *source = picture_row(from, plane, 0);
        uint8_t *target = picture_row(to, plane, 0);
        if (to->shape.bits == 8) {
            ScalePlane(source, w, w, h, target, to_w, to_w, to_h, kFilterBox);
            continue;
        }
        /* A frame inside a file need not be aligned for 16-bit access. */
        uint16_t *aligned = allocate((size_t)w * h, sizeof *aligned);
        memcpy(aligned, source, plane_bytes(from->shape, 1));
        ScalePlane_16(aligned, w, w, h, (uint16_t *)(void *)target, to_w, to_w, to_h, kFilterBox);
        free(aligned);
    }
}

void picture_sample(Picture *to, const Picture *from, Shape size)
{
    const Shape shape = from->shape;
    picture_reshape(to, (Shape){size.width, size.height, shape.bits, CHROMA_400});
    uint16_t *row = allocate(shape.width, sizeof *row);
    const int64_t step = ((int64_t)shape.width << 16) / size.width;
    for (int y = 0; y < size.height; y++) {
        picture_get_row(from, 0, (2 * y + 1) * shape.height / (2 * size.height), row);
        for (int x = 0; x < size.width; x++)
            row[x] = row[(x * step + step / 2) >> 16];
        picture_put_row(to, 0, y, row);
    }
    free(row);
}

uint16_t *allocate_rows(uint16_t **const *rows, int count, int width)
{
    enum { LINE = 32 }; /* samples in a cache line, where each row begins */
    const size_t stride = (size_t)(width + 2 * ROW_MARGIN + LINE - 1) / LINE * LINE;
    uint16_t *memory = allocate(count * stride + LINE, sizeof *memory);
    uint16_t *first = memory + (LINE - (uintptr_t)memory / sizeof *memory % LINE) + ROW_MARGIN;
    for (int i = 0; i < count; i++)
        *rows[i] = first + i * stride;
    return memory;
}

void pad_row(uint16_t *row, int width, int margin)
{
    const uint16_t first = row[0], last = row[width - 1];
    for (int i = 0; i < margin; i++)
        row[i - margin] = first;
    for (int i = 0; i < margin; i++)
        row[width + i] = last;
}
