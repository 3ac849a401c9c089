/* Colour and depth that share one picture. */
#pragma once

#include "base/error.h"
#include "base/picture.h"

/* In the order of --packed. */
typedef enum { SIDE_NONE, SIDE_RIGHT, SIDE_LEFT, SIDE_TOP, SIDE_BOTTOM } Side;

static inline bool is_beside(Side side)
{
    return side == SIDE_RIGHT || side == SIDE_LEFT;
}

Side opposite_side(Side side);
/* Fails for a picture that has no equal halves. */
bool halve_shape(Shape *shape, Side side);
/* `half` has the halved shape. */
void copy_half(Picture *half, const Picture *whole, Side side);
