/* A camera as it sees one picture: where it stands, and which way each pixel looks.
 *
 * Nearness is 1/Z, where Z runs along the axis of a perspective camera, and along the ray of a
 * panorama. Here the first pixel's centre is at (0, 0). */
#pragma once

#include "geometry/cameras.h"

typedef struct {
    double focal[2], centre[2]; /* a panorama's count pixels a radian */
    double position[3], rotation[9];
    double nearest, farthest; /* the nearness of the top level and of level 0 */
    int width, height;
    LensWarp warp;
    bool panorama;
    bool wraps; /* its left and right edges meet */
} Lens;

/* For pictures of this size. If the camera has another with the same proportions, it is scaled. */
bool lens_of(const Camera *camera, int width, int height, Lens *lens);
Lens lens_scaled(const Lens *lens, int width, int height);
/* The same lens, moved along its own axes. */
Lens lens_moved(const Lens *lens, const double way[3]);
/* That of level 0, but kept a little above 0, which would mean that nothing is there. */
float lens_least_nearness(const Lens *lens);
double lens_distance(const Lens *a, const Lens *b);
/* A unit of Z along the ray of a pixel, in the world's axes. It ignores distortion. */
void lens_ray(const Lens *lens, double x, double y, double ray[3]);
/* Turns the lens, as little as it can, until the ray `from` runs along `to`. */
void lens_turn(Lens *lens, const double from[3], const double to[3]);
/* A part of the way from one lens to another, of whose kind and size it takes the first's. */
Lens lens_between(const Lens *from, const Lens *to, double part);
