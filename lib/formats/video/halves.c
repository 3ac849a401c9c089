#include "formats/video/halves.h"

#include <stdlib.h>

Side opposite_side(Side side)
{
    static const Side opposites[] = {SIDE_NONE, SIDE_LEFT, SIDE_RIGHT, SIDE_BOTTOM, SIDE_TOP};
    return opposites[side];
}

bool halve_shape(Shape *shape, Side side)
{
    int *length = is_beside(side) ? &shape->width : &shape->height;
    if (*length % 2)
        return fail("is %dx%d, but " SETTING("packed") " needs an even %s", shape->width,
                    shape->height, is_beside(side) ? "width" : "height");
    *length /= 2;
    return true;
}

void copy_half(Picture *half, const Picture *whole, Side side)
{
    const Shape shape = half->shape;
    for (int plane = 0; plane < plane_count(shape); plane++) {
        const int width = plane_width(shape, plane), height = plane_height(shape, plane);
        const int left = side == SIDE_RIGHT ? plane_width(whole->shape, plane) - width : 0,
                  top = side == SIDE_BOTTOM ? plane_height(whole->shape, plane) - height : 0;
        for (int y = 0; y < height; y++)
            memcpy(picture_row(half, plane, y),
                   picture_row(whole, plane, top + y) + left * sample_bytes(shape),
                   width * sample_bytes(shape));
    }
}

/* With an odd length, the halves would share a sample of subsampled chroma. */
Shape doubled_shape(Shape texture, Side side)
{
    int *length = is_beside(side) ? &texture.width : &texture.height;
    if (*length % 2 && texture.chroma != CHROMA_400)
        texture.chroma = is_beside(side)                ? CHROMA_444
                         : texture.chroma == CHROMA_420 ? CHROMA_422
                                                        : texture.chroma;
    *length *= 2;
    return texture;
}

/* From limited to full range. */
static uint16_t stretched(int sample, int plane, int bits)
{
    const double unit = 1 << (bits - 8), top = (1 << bits) - 1;
    const double value = plane ? (sample - 128 * unit) * top / (224 * unit) + 128 * unit
                               : (sample - 16 * unit) * top / (219 * unit);
    return (uint16_t)(value < 0 ? 0 : value > top ? top : value + 0.5);
}

void join_halves(Picture *whole, const Picture *texture, const Picture *depth, Side side,
                 Joining joining)
{
    const Shape shape = texture->shape, both = whole->shape;
    const bool full = joining != SQUEEZE_DEPTH;
    const int64_t top = (1 << depth->shape.bits) - 1, black = full ? 0 : 16 << (shape.bits - 8),
                  span = full ? (1 << shape.bits) - 1 : 219 << (shape.bits - 8);
    const int colour_x = side == SIDE_LEFT ? shape.width : 0,
              colour_y = side == SIDE_TOP ? shape.height : 0;
    const int depth_x = side == SIDE_RIGHT ? shape.width : 0,
              depth_y = side == SIDE_BOTTOM ? shape.height : 0;
    uint16_t *from, *row, *memory = allocate_rows((uint16_t **[]){&from, &row}, 2, both.width);
    for (int y = 0; y < shape.height; y++) {
        picture_get_row(depth, 0, y, from);
        picture_get_row(whole, 0, depth_y + y, row);
        for (int x = 0; x < shape.width; x++)
            row[depth_x + x] = (uint16_t)(black + (from[x] * span + top / 2) / top);
        picture_put_row(whole, 0, depth_y + y, row);
        for (int plane = 0; plane < plane_count(shape); plane++) {
            const int shift = plane_shift_x(both, plane),
                      line = (colour_y + y) >> plane_shift_y(both, plane);
            picture_get_row(texture, plane, y >> plane_shift_y(shape, plane), from);
            picture_get_row(whole, plane, line, row);
            for (int x = 0; x < shape.width; x += 1 << shift)
                row[(colour_x + x) >> shift] =
                    joining == STRETCH_COLOUR
                        ? stretched(from[x >> plane_shift_x(shape, plane)], plane, shape.bits)
                        : from[x >> plane_shift_x(shape, plane)];
            picture_put_row(whole, plane, line, row);
        }
    }
    free(memory);
}
