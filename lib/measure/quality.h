/* How far one picture is from another of the same shape. */
#pragma once

#include "base/picture.h"
#include "base/pool.h"

typedef struct {
    double mse[3]; /* for each plane */
    double ssim;   /* of luma; NAN for a picture too small to have one */
} Quality;

Quality quality_of(Pool *pool, const Picture *a, const Picture *b);
/* Capped as libyuv caps it, so that identical pictures have a finite value. */
double psnr_of(double mse, int bits);
