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
/* Of a picture with depth on this side. */
Shape doubled_shape(Shape texture, Side side);
/* What happens where the colour has limited range, and the depth has not. */
typedef enum { KEEP_BOTH, SQUEEZE_DEPTH, STRETCH_COLOUR } Joining;
/* The depth becomes grey, with the texture's bits. */
void join_halves(Picture *whole, const Picture *texture, const Picture *depth, Side side,
                 Joining joining);
