#include "geometry/rectified.h"

#include <math.h>

#include "base/error.h"

static const double tolerance = 0.5; /* pixels */

static double dot(const double *a, const double *b)
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

double camera_offset(const Camera *source, const Camera *target, int axis)
{
    double way[3];
    for (int i = 0; i < 3; i++)
        way[i] = target->position[i] - source->position[i];
    return dot(source->rotation + 3 * axis, way);
}

bool camera_has_rotation(const Camera *camera)
{
    for (int i = 0; i < 3; i++)
        for (int j = 0; j <= i; j++)
            if (!(fabs(dot(camera->rotation + 3 * i, camera->rotation + 3 * j) - (i == j)) < 0.01))
                return fail("the rotation of view %s is not a rotation matrix", camera->view);
    return true;
}

static bool is_usable(const Camera *camera)
{
    if (camera->projection)
        return fail("view %s is %.60s, not perspective", camera->view, camera->projection);
    if (camera->field_of_view > 0)
        return fail("view %s has no focal length in pixels", camera->view);
    if (optics_distort(&camera->optics))
        return fail(
            "the lens distortion of view %s moves a corner of the picture by %.3g pixels, over the "
            "limit of %g",
            camera->view,
            optics_pixels_moved(&camera->optics, camera->focal, camera->centre, camera->size),
            tolerance);
    return camera_has_rotation(camera);
}

bool cameras_face_alike(const Camera *source, const Camera *other)
{
    if (!is_usable(source) || !is_usable(other))
        return false;
    /* Rotations an angle t apart differ by sqrt(8) * sin(t / 2) in the Frobenius norm. */
    double squares = 0;
    for (int i = 0; i < 9; i++)
        squares += pow(source->rotation[i] - other->rotation[i], 2);
    const double angle = 2 * asin(fmin(sqrt(squares / 8), 1)), drift = angle * source->focal[0];
    return drift <= tolerance ||
           fail("the cameras are rotated against each other by %.3g degrees, or %.4g pixels; "
                "rectify the views first",
                angle * (180 / M_PI), drift);
}

bool cameras_are_rectified(const Camera *source, const Camera *target)
{
    /* Half the picture's width, or a guess at it. */
    const double reach =
        source->size[0] ? source->size[0] / 2.0 : fmax(fabs(source->centre[0]), 256);
    for (int axis = 0; axis < 2; axis++) {
        const double zoom = fabs(target->focal[axis] / source->focal[axis] - 1) * reach;
        if (!(zoom <= tolerance))
            return fail("the focal lengths %g and %g differ, by %.3g pixels at the picture's edge",
                        source->focal[axis], target->focal[axis], zoom);
    }
    const double rise = source->focal[1] * camera_offset(source, target, 1);
    const double centres = source->centre[1] - target->centre[1];
    const double drift =
        fmax(fabs(rise / source->near + centres), fabs(rise / source->far + centres));
    if (!(drift <= tolerance))
        return fail(
            "the cameras are offset vertically, with a drift of %.4g pixels, over the limit "
            "of %g; choose views of one row",
            drift, tolerance);
    const double approach = fabs(camera_offset(source, target, 2)) / source->near * reach;
    return approach <= tolerance || fail("one camera stands %g ahead of the other, a drift of %.4g "
                                         "pixels at the picture's edge",
                                         fabs(camera_offset(source, target, 2)), approach);
}
