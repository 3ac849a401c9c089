/* How far one picture is from another of the same shape. */
#pragma once

#include "base/picture.h"
#include "base/pool.h"

typedef struct {
    double mse[3]; /* for each plane */
    double ssim;   /* of luma; NAN for a picture too small to have one */
} Quality;

Quality quality_of(Pool *pool, const Picture *a, const Picture *b);
/* Identical pictures get libyuv's 128 dB, so that a mean stays finite. */
double psnr_of(double mse, int bits);

/* A picture of where two videos differ. */

/* Adds, for each pixel, the square of its largest difference in any plane, on a scale of 8 bits. */
void difference_add(float *squares, const Picture *a, const Picture *b);
/* Draws the sums of so many frames into an 8-bit picture, and clears them. */
void difference_draw(Picture *map, float *squares, int frames);
