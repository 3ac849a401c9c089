#include "geometry/optics.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

bool optics_distort(const Optics *optics)
{
    bool any = optics->tangential[0] != 0 || optics->tangential[1] != 0;
    for (int i = 0; i < COUNT(optics->radial); i++)
        any |= optics->radial[i] != 0 || optics->divisor[i % COUNT(optics->divisor)] != 0;
    return any;
}

static LensWarp unlimited(const Optics *optics)
{
    LensWarp warp = {.distorts = optics_distort(optics), .limit = 1e6F};
    for (int i = 0; i < COUNT(warp.radial); i++) {
        warp.radial[i] = (float)fmax(fmin(optics->radial[i], 1e6), -1e6);
        warp.divisor[i % 3] = (float)fmax(fmin(optics->divisor[i % 3], 1e6), -1e6);
        warp.tangential[i % 2] = (float)fmax(fmin(optics->tangential[i % 2], 1e6), -1e6);
    }
    return warp;
}

double optics_pixels_moved(const Optics *optics, const double focal[2], const double centre[2],
                           const int size[2])
{
    const LensWarp warp = unlimited(optics);
    double most = 0;
    for (int corner = 0; corner < 4; corner++) {
        float at[2];
        for (int axis = 0; axis < 2; axis++)
            at[axis] = (float)fmax(
                fmin(((corner >> axis & 1) * (size[axis] ? size[axis] : 2 * centre[axis]) -
                      centre[axis]) /
                         focal[axis],
                     1e3),
                -1e3);
        const PlanePoint seen = distorted(&warp, (PlanePoint){at[0], at[1]});
        const double moved = hypot(focal[0] * (seen.x - at[0]), focal[1] * (seen.y - at[1]));
        most = isnan(moved) ? INFINITY : fmax(most, moved);
    }
    return most;
}

LensWarp lens_warp_of(const Optics *optics, double radius)
{
    enum { STEPS = 64 }; /* to the corners */
    LensWarp warp = unlimited(optics);
    const float step = (float)fmin(fmax(radius, 1e-3), 1e2) / STEPS;
    float reached = step, seen = step;
    for (int i = 2; warp.distorts && i < 4 * STEPS && seen < 1.2F * STEPS * step; i++) {
        const float r = (float)i * step, next = r * magnification(&warp, r * r);
        if (!(next - seen > 0.3F * step && next - seen < 10 * step))
            break;
        reached = r;
        seen = next;
    }
    warp.limit = reached * reached;
    return warp;
}

bool optics_refuse_model(const char *model)
{
    const bool fisheye = strcasestr(model, "fisheye") || !strcasecmp(model, "FOV");
    return fail(
        "the camera model %.60s is %s; undistort the pictures first, with colmap image_undistorter",
        model, fisheye ? "a fisheye" : "unknown");
}
