/* How far a hidden pixel's level can move without any change to the rendered view.
 *
 * A pixel is covered while every column that it could draw lies outside the picture, or is drawn
 * again by a later pixel that is sure of its place. This follows grow_objects() and warp_codes(),
 * and holds for any texture, and for all such pixels moving at once. */
#pragma once

#include "render/rectified/warp.h"

/* Narrows each of `free_levels` to the levels that keep its pixel covered in this target. For a
 * pixel that is not covered, `low` ends above `high`. */
void hidden_ranges_of_row(const Warp *warp, const Geometry *geometry, const uint16_t *levels,
                          int width, Range *free_levels);
