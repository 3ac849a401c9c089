/* Fills the narrow holes that open behind objects, from their background alone. A pyramid would let
 * the object's colour glow into them. */
#pragma once

#include "base/pool.h"
#include "render/general/inpaint.h"

/* The layer has been inpainted, and its `known` is still that from before. Holes that are wider
 * than `reach` pixels stay as they are. A step of nearness below `least_step` is no edge. The spare
 * layer starts zeroed. */
void fill_disocclusions(Pool *pool, Layer *layer, Layer *spare, int reach, float least_step);
