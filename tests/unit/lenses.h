/* Random cameras and their pictures, for the tests of rendering and coding for any rig. */
#pragma once

#include "check.h"

#include "render/general/projector.h"

/* Moved and turned by up to `spread`, in its far distances and in half turns. */
static inline Lens random_lens(int width, int height, double spread)
{
    char projection[] = "Equirectangular";
    Camera camera = {.focal = {uniform(0.5, 2) * width, uniform(0.5, 2) * width},
                     .centre = {uniform(0.4, 0.6) * width, uniform(0.4, 0.6) * height},
                     .near = uniform(0.1, 0.5),
                     .far = pick(0, 3) ? 1 : INFINITY,
                     .projection = pick(0, 3) ? NULL : projection,
                     .longitudes = {pick(0, 1) ? -180 : -40, 180},
                     .latitudes = {-90, pick(0, 1) ? 90 : 30}};
    double position[3], degrees[3];
    for (int i = 0; i < 3; i++) {
        position[i] = uniform(-spread, spread);
        degrees[i] = 180 * uniform(-spread, spread);
    }
    camera_set_pose(&camera, position, degrees);
    Lens lens;
    CHECK(lens_of(&camera, width, height, &lens));
    return lens;
}

/* Where a pixel of this nearness lands in another lens, worked out plainly. */
static inline void project_plainly(const Lens *from, const Lens *to, int x, int y, double nearness,
                                   double spot[3])
{
    double ray[3], own[3] = {0, 0, 0};
    lens_ray(from, x, y, ray);
    for (int i = 0; i < 9; i++)
        own[i / 3] +=
            to->rotation[i] * (from->position[i % 3] + ray[i % 3] / nearness - to->position[i % 3]);
    const double flat = hypot(own[0], own[2]);
    spot[0] =
        to->centre[0] + to->focal[0] * (to->panorama ? atan2(own[0], own[2]) : own[0] / own[2]);
    spot[1] = to->centre[1] + to->focal[1] * (to->panorama ? atan2(own[1], flat) : own[1] / own[2]);
    spot[2] = 1 / (to->panorama ? hypot(flat, own[1]) : own[2]);
}
