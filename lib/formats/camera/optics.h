/* Lens distortion. Nothing here undoes it, so a camera that has too much is refused. */
#pragma once

#include "geometry/cameras.h"

/* OpenCV's model. The first two are the factors of r^2, r^4 and so on. */
typedef struct {
    double radial[4], divisor[3], tangential[2];
} Optics;

/* Fails if the lens moves a corner of the camera's picture by more than half a pixel. */
bool optics_check(const Optics *optics, const Camera *camera);
/* The error for a model that has no such measure. */
bool optics_refuse_model(const char *model);
