#include "formats/video/halves.h"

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
