/* Cameras for video that has none: one view between two eyes. */
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "common/planning.h"

double convergence_given(void)
{
    return isnan(geometry_flags.convergence) ? 0.5 : geometry_flags.convergence;
}

bool parallax_given(const VideoReader *depth, double *pixels)
{
    const char *text = geometry_flags.parallax;
    const bool percent = text[strlen(text) - 1] == '%';
    char *number = allocated(strndup(text, strlen(text) - percent));
    const bool ok = read_real(number, "--parallax", pixels);
    free(number);
    if (!ok)
        return fail_as_usage();
    if (!(*pixels > 0))
        return fail_usage("--parallax is %.60s, expected more than 0", text);
    int width = depth ? depth->format.shape.width : 0;
    if (percent && !depth && !given_width(&width))
        return fail_at("--parallax %.60s is a part of the width", text);
    *pixels *= percent ? width / 100.0 : 1;
    return *pixels <= MAX_DISPARITY ||
           fail_usage("--parallax is %g pixels, over the limit of %d", *pixels, MAX_DISPARITY);
}

/* With a focal length of 1, and 1/Z running from 0 to 1, a camera's position is the top level's
 * shift against level 0. Its principal point brings the level of convergence back. */
static bool add_eye(Rig *rig, const char *name, double shift)
{
    Camera *camera = rig_add(rig, name, 0);
    if (!camera)
        return false;
    camera->focal[0] = camera->focal[1] = camera->near = 1;
    camera->far = INFINITY;
    camera->position[0] = shift;
    camera->centre[0] = shift * convergence_given();
    return true;
}

bool rig_from_parallax(Rig *rig, const VideoReader *depth)
{
    GeometryFlags *flags = &geometry_flags;
    if (flags->cameras || flags->baselines || flags->view || flags->htm || !isnan(flags->focal) ||
        !isnan(flags->near) || !isnan(flags->far))
        return fail_usage("--parallax stands in for cameras, so --cameras, --view, --htm, --focal, "
                          "--baseline, --near and --far cannot go with it");
    double pixels;
    if (!parallax_given(depth, &pixels))
        return false;
    flags->view = "0";
    flags->targets = flags->targets ? flags->targets : flags->eyes;
    rig->name = copy_string("--parallax, whose targets run from -1 to 1");
    return add_eye(rig, "-1", -pixels) && add_eye(rig, "0", 0) && add_eye(rig, "1", pixels) &&
           rig_finish(rig);
}
