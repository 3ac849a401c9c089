#include "geometry/orbit.h"

#include <math.h>

/* Only the parallax shows, so any ordinary lens and range will do. */
Lens lens_without_camera(int width, int height)
{
    return (Lens){.width = width,
                  .height = height,
                  .focal = {width, width},
                  .centre = {(width - 1) / 2.0, (height - 1) / 2.0},
                  .rotation = {1, 0, 0, 0, 1, 0, 0, 0, 1},
                  .nearest = 1,
                  .farthest = 0.25};
}

Lens lens_swayed(const Lens *lens, Sway sway, const double parts[2], const double reach[2])
{
    const double range = lens->nearest - lens->farthest,
                 way = sway.parallax / (lens->focal[0] * range);
    Lens moved = lens_moved(lens, (double[]){way * parts[0], way * parts[1], 0});
    if (lens->panorama)
        return moved;
    const double sides[] = {lens->width, lens->height};
    const double shown = 2 * sway.parallax * fmax(sway.convergence, 1 - sway.convergence);
    const double zoom = 1 / fmax(1 - shown * fmax(reach[0] / sides[0], reach[1] / sides[1]), 0.5);
    for (int i = 0; i < 2; i++) {
        const double middle = (sides[i] - 1) / 2;
        moved.centre[i] +=
            lens->focal[i] * way * parts[i] * (lens->farthest + sway.convergence * range);
        moved.centre[i] = middle + zoom * (moved.centre[i] - middle);
        moved.focal[i] *= zoom;
    }
    return moved;
}
