/* How soft the edges of a depth map are. */
#pragma once

#include "base/picture.h"

/* Measured depth stays below this, and so does what has been mended. */
#define SOFT_WIDTH 1.35

/* In pixels: the height of a typical edge over its steepest step, so 1 for sharp ones. It is 0 if
 * there are too few edges to tell. Level 0 may be invalid, and its rims then do not count. */
double edge_width(const Picture *depth, bool zero_invalid);
