#include "formats/camera/optics.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

#define REMEDY "undistort the pictures first, with colmap image_undistorter"

static const double tolerance = 0.5; /* pixels */

static double series(const double *factors, int count, double square)
{
    double sum = 0;
    while (count--)
        sum = (sum + factors[count]) * square;
    return 1 + sum;
}

/* `x` and `y` are in focal lengths from the centre. */
static double pixels_moved(const Optics *optics, const double focal[2], double x, double y)
{
    const double square = x * x + y * y, *p = optics->tangential;
    const double growth = series(optics->radial, COUNT(optics->radial), square) /
                              series(optics->divisor, COUNT(optics->divisor), square) -
                          1;
    return hypot(focal[0] * (x * growth + 2 * p[0] * x * y + p[1] * (square + 2 * x * x)),
                 focal[1] * (y * growth + 2 * p[1] * x * y + p[0] * (square + 2 * y * y)));
}

bool optics_check(const Optics *optics, const Camera *camera)
{
    if (camera->field_of_view != 0)
        return pixels_moved(optics, (const double[]){1, 1}, 0.7, 0.4) == 0 ||
               fail("has lens distortion, and no size to measure it by; " REMEDY);
    if (!(camera->focal[0] > 0 && camera->focal[1] > 0))
        return true; /* rig_finish() names that fault */
    double most = 0;
    for (int corner = 0; corner < 4; corner++) {
        double at[2];
        for (int axis = 0; axis < 2; axis++) {
            const double side = camera->size[axis] ? camera->size[axis] : 2 * camera->centre[axis];
            at[axis] = ((corner >> axis & 1) * side - camera->centre[axis]) / camera->focal[axis];
        }
        const double moved = pixels_moved(optics, camera->focal, at[0], at[1]);
        most = isnan(moved) ? INFINITY : fmax(most, moved);
    }
    return most <= tolerance ||
           fail("lens distortion moves a corner of the picture by %.3g pixels, over the limit of "
                "%g; " REMEDY,
                most, tolerance);
}

bool optics_refuse_model(const char *model)
{
    const bool fisheye = strcasestr(model, "fisheye") || !strcasecmp(model, "FOV");
    return fail("the camera model %.60s is %s; " REMEDY, model, fisheye ? "a fisheye" : "unknown");
}
