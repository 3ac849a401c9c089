/* The step of the lossy loop on whole frames. */
#pragma once

#include "base/picture.h"
#include "base/pool.h"
#include "geometry/geometry.h"

typedef struct {
    double weight; /* W; NAN: estimate it for each frame */
    double rho;
    double smoothing; /* the sigma of s(z), in pixels */
    bool hiding;      /* hidden pixels are free */
    bool measure;     /* fill in the figures */
} SteerSettings;

typedef struct {
    const Geometry *geometry;
    const Picture *original, *decoded, *texture;
    const Picture *state; /* NULL for u = 0 */
} SteerFrame;

/* Of the decoded depth, as sums over pixels. */
typedef struct {
    double view_error;  /* C(z) */
    double depth_error; /* (z - original)^2 */
} SteerFigures;

typedef struct Steerer Steerer;

/* Fails for wrong settings. */
Steerer *steerer_new(Pool *pool, Shape depth, int texture_bits, SteerSettings settings);
void steerer_free(Steerer *steerer);
/* Writes the luma of `steered` and, unless that is NULL, of `state`. */
SteerFigures steer_frame(Steerer *steerer, const SteerFrame *frame, Picture *steered,
                         Picture *state);
/* The W that suits an encoder with these errors. */
double steer_weight(SteerFigures figures);
