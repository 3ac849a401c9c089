/* Enlarges depth to the size of its texture.
 *
 * Away from edges this is bilinear. At an edge, the small picture's samples around a pixel vote for
 * their surfaces, the more the closer they are and the more their colour is the pixel's. Only
 * samples of the winning surface are then mixed, so no level arises between an object and its
 * background. */
#pragma once

#include "base/picture.h"
#include "base/pool.h"

/* Whether the small picture has the proportions of the large one, but for rounding. */
bool can_enlarge(Shape small, Shape large);
/* Sets the luma of `to`, which has the texture's size and the depth's bits. */
void enlarge_depth(Pool *pool, Picture *to, const Picture *depth, const Picture *texture,
                   bool zero_invalid);
