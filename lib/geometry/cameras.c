#include "geometry/cameras.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "geometry/geometry.h"

Camera *rig_add(Rig *rig, const char *view, long line)
{
    if (rig->count == MAX_ROWS || strlen(view) > MAX_NAME) {
        error_set(ERROR_INPUT, "is over the limit of %d cameras or of %d bytes a name", MAX_ROWS,
                  MAX_NAME);
        return NULL;
    }
    rig->cameras = reserve(rig->cameras, &rig->capacity, rig->count + 1, sizeof *rig->cameras);
    Camera *camera = &rig->cameras[rig->count++];
    *camera = (Camera){.view = copy_string(view),
                       .last = MAX_FRAME,
                       .line = line,
                       .rotation = {1, 0, 0, 0, 1, 0, 0, 0, 1},
                       .near = NAN,
                       .far = NAN,
                       .longitudes = {-180, 180},
                       .latitudes = {-90, 90}};
    return camera;
}

bool camera_is_panorama(const Camera *camera)
{
    return camera->projection && !strcasecmp(camera->projection, "equirectangular");
}

/* MPEG's axes point forward, left and up. */
static void to_our_axes(const double theirs[3], double ours[3])
{
    ours[0] = -theirs[1];
    ours[1] = -theirs[2];
    ours[2] = theirs[0];
}

void camera_set_pose(Camera *camera, const double position[3], const double degrees[3])
{
    double c[3], s[3];
    for (int i = 0; i < 3; i++) {
        c[i] = cos(degrees[i] * (M_PI / 180));
        s[i] = sin(degrees[i] * (M_PI / 180));
    }
    /* The camera's own axes, after yaw about z, pitch about y and roll about x. */
    const double right[] = {s[0] * c[2] - c[0] * s[1] * s[2], -c[0] * c[2] - s[0] * s[1] * s[2],
                            -c[1] * s[2]};
    const double down[] = {-c[0] * s[1] * c[2] - s[0] * s[2], c[0] * s[2] - s[0] * s[1] * c[2],
                           -c[1] * c[2]};
    const double forward[] = {c[0] * c[1], s[0] * c[1], -s[1]};
    to_our_axes(right, camera->rotation);
    to_our_axes(down, camera->rotation + 3);
    to_our_axes(forward, camera->rotation + 6);
    to_our_axes((const double[]){position[0], position[1], position[2]}, camera->position);
}

static bool check_optics(const Camera *camera)
{
    const double *across = camera->longitudes, *up = camera->latitudes, *focal = camera->focal;
    const double angle = camera->field_of_view;
    if (!(across[0] < across[1] && across[1] - across[0] <= 360 + 1e-9))
        return fail(
            "its longitudes run from %g to %g, expected them to rise by at most 360 degrees",
            across[0], across[1]);
    if (!(up[0] >= -90 && up[0] < up[1] && up[1] <= 90))
        return fail(
            "its latitudes run from %g to %g, expected them to rise within -90 to 90 degrees",
            up[0], up[1]);
    if (angle == 0)
        return camera->projection ||
               (focal[0] > 0 && focal[1] > 0 && isfinite(focal[0] + focal[1])) ||
               fail("the focal length is %g, expected more than 0", fmin(focal[0], focal[1]));
    if (camera->projection || focal[0] != 0 || focal[1] != 0 || camera->centre[0] != 0 ||
        camera->centre[1] != 0)
        return fail("has a field of view, and also a focal length, a centre or a projection; give "
                    "one or the other");
    return (angle > 0 && angle < M_PI) ||
           fail("the field of view is %g, expected radians between 0 and pi", angle);
}

static bool check_camera(const Camera *camera)
{
    const double near = camera->near, far = camera->far;
    if (camera->first < 0 || camera->last < camera->first)
        return fail("its frames run from %d to %d, expected 0 or more and rising", camera->first,
                    camera->last);
    if (!check_optics(camera))
        return false;
    if (isnan(near) || isnan(far))
        return true;
    if (near == 0 || far == 0)
        return fail("near is %g and far is %g; neither can be 0", near, far);
    if ((near < 0) != (far < 0) && !isinf(far))
        return fail("near %g and far %g are of mixed sign", near, far);
    if (fabs(near) >= fabs(far))
        return fail("near %g and far %g are %s", near, far, near == far ? "equal" : "swapped");
    return true;
}

static bool camera_fault(const Camera *camera)
{
    return camera->line ? fail_at("line %ld: view %s", camera->line, camera->view)
                        : fail_at("view %s", camera->view);
}

void camera_blame(Camera *camera)
{
    camera_fault(camera);
    if (!camera->fault)
        camera->fault = copy_string(error_message());
    error_clear();
}

/* Negating positions and depths together leaves every disparity as it is. */
static bool make_depth_positive(Rig *rig)
{
    const Camera *signed_by = NULL;
    for (const Camera *camera = rig->cameras; camera < rig->cameras + rig->count; camera++) {
        if (isnan(camera->near) || camera->fault)
            continue;
        if (signed_by && (camera->near < 0) != (signed_by->near < 0))
            return fail("near %g and the near %g of view %s are of mixed sign", camera->near,
                        signed_by->near, signed_by->view) ||
                   camera_fault(camera);
        signed_by = camera;
    }
    const double sign = rig->faces_back || (signed_by && signed_by->near < 0) ? -1 : 1;
    for (Camera *camera = rig->cameras; camera < rig->cameras + rig->count; camera++) {
        for (int axis = 0; axis < 3; axis++)
            camera->position[axis] *= sign;
        camera->near = fabs(camera->near);
        camera->far = fabs(camera->far);
    }
    return true;
}

static int compare_cameras(const void *first, const void *second)
{
    const Camera *a = first, *b = second;
    const int order = compare_views(a->view, b->view);
    if (order || a->first != b->first)
        return order ? order : (a->first > b->first) - (a->first < b->first);
    return (a->line > b->line) - (a->line < b->line);
}

bool rig_finish(Rig *rig)
{
    if (!rig->count)
        return fail("lists no camera");
    for (Camera *camera = rig->cameras; camera < rig->cameras + rig->count; camera++)
        if (!check_camera(camera))
            camera_blame(camera);
        else if (camera->field_of_view == 0 &&
                 (camera->projection || optics_pixels_moved(&camera->optics, camera->focal,
                                                            camera->centre, camera->size) <= 0.5))
            camera->optics = (Optics){0}; /* so that it may still be part of a rectified row */
    qsort(rig->cameras, rig->count, sizeof *rig->cameras, compare_cameras);
    for (Camera *camera = rig->cameras + 1; camera < rig->cameras + rig->count; camera++)
        if (compare_views(camera[-1].view, camera->view) == 0 && camera->first <= camera[-1].last) {
            error_set(ERROR_INPUT, "is given twice for frame %d", camera->first);
            camera_blame(camera);
        }
    return make_depth_positive(rig);
}

static void camera_free(Camera *camera)
{
    free(camera->view);
    free(camera->projection);
    free(camera->fault);
}

bool rig_drop_faulty(Rig *rig)
{
    size_t kept = 0;
    for (size_t row = 0, end; row < rig->count; row = end) {
        const View view = rig_view_at(rig, row);
        const bool sound = view_is_sound(view);
        end = row + view.count;
        if (!sound && (kept || end < rig->count))
            warn("%s: %s; that view is left out", rig->name, error_message());
        for (size_t i = row; i < end; i++)
            if (sound)
                rig->cameras[kept++] = rig->cameras[i];
            else
                camera_free(&rig->cameras[i]);
    }
    rig->count = kept;
    return kept || fail_at("%s", rig->name);
}

bool view_is_sound(View view)
{
    for (size_t i = 0; i < view.count; i++)
        if (view.rows[i].fault)
            return fail("%s", view.rows[i].fault);
    return true;
}

void rig_free(Rig *rig)
{
    for (size_t i = 0; i < rig->count; i++)
        camera_free(&rig->cameras[i]);
    free(rig->cameras);
    free(rig->name);
    *rig = (Rig){0};
}

View rig_view_at(const Rig *rig, size_t row)
{
    View view = {&rig->cameras[row], 1};
    while (row + view.count < rig->count &&
           compare_views(view.rows->view, view.rows[view.count].view) == 0)
        view.count++;
    return view;
}

bool rig_find_view(const Rig *rig, const char *name, View *view)
{
    Buffer known = {0};
    bool found = false;
    for (size_t row = 0; !found && row < rig->count; row += view->count) {
        *view = rig_view_at(rig, row);
        found = compare_views(view->rows->view, name) == 0;
        if (known.length < 2000)
            buffer_printf(&known, "%s%s%s", row ? ", " : "", view->rows->view,
                          known.length + strlen(view->rows->view) + 2 < 2000 ? "" : ", ...");
    }
    if (!found)
        error_set(ERROR_INPUT, "has no view \"%.255s\"; its views are %s", name, known.text);
    buffer_free(&known);
    return found;
}

bool view_camera(View view, int frame, const Camera **camera)
{
    size_t low = 0, high = view.count - 1;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (view.rows[middle].last < frame)
            low = middle + 1;
        else
            high = middle;
    }
    *camera = &view.rows[low];
    return (frame >= (*camera)->first && frame <= (*camera)->last) ||
           fail("view %s has no row for frame %d", view.rows->view, frame);
}
