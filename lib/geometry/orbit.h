/* Closed ways for a camera around its own place, which show a scene's depth. */
#pragma once

#include "geometry/lens.h"

/* As a part of the width: a depth effect that is plain to see and still comfortable. */
#define USUAL_PARALLAX 0.025

typedef struct {
    double parallax;    /* pixels that the nearest level moves against the farthest, at the most */
    double convergence; /* what stays put: 0 is the farthest level and 1 the nearest */
} Sway;

/* A lens for a picture that has no camera. */
Lens lens_without_camera(int width, int height);
/* The lens moved by these parts of the sway, to the right and down. It zooms in just enough that
 * the picture's edges stay out of sight wherever it goes within `reach`. */
Lens lens_swayed(const Lens *lens, Sway sway, const double parts[2], const double reach[2]);
