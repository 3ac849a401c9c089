/* A picture of where two videos differ. */
#pragma once

#include "base/picture.h"

/* Adds, for each pixel, the square of its largest difference in any plane, on a scale of 8 bits. */
void difference_add(float *squares, const Picture *a, const Picture *b);
/* Draws the sums of so many frames into an 8-bit picture, and clears them. */
void difference_draw(Picture *map, float *squares, int frames);
