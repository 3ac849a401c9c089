/* How the sources differ in brightness where they see the same surface. Cameras expose on their own
 * and darken towards their corners, and a view that is pieced together would show the seams. */
#pragma once

#include "base/limits.h"
#include "render/general/source.h"

typedef struct {
    double exposures[MAX_SOURCES]; /* the logarithm of each source's gain */
    double falloff;                /* that of a corner against the centre, in every camera */
} Lighting;

Lighting lighting_find(const PreparedSource *sources, int count);

/* The square of a pixel's distance from the middle is 1 in a corner, and 0 all over a panorama. */
typedef struct {
    float middle[2], scale;
} Radius;

Radius radius_of(const Lens *lens);

SHARED_KERNEL float radius_squared(Radius radius, float x, float y)
{
    return radius.scale * ((x - radius.middle[0]) * (x - radius.middle[0]) +
                           (y - radius.middle[1]) * (y - radius.middle[1]));
}
