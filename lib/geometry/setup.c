#include "geometry/setup.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "geometry/rectified.h"

/* Splits a name such as "v2.5" into the length of its prefix and its number. */
static bool split_name(const char *name, size_t *prefix, double *number)
{
    *prefix = 0;
    if (parse_real(name, number))
        return true;
    for (*prefix = strlen(name); *prefix && strchr("0123456789.", name[*prefix - 1]);)
        --*prefix;
    return parse_real(name + *prefix, number);
}

bool find_place(const Rig *rig, const char *name, Place *place)
{
    *place = (Place){0};
    if (rig_find_view(rig, name, &place->from)) {
        place->to = place->from;
        return true;
    }
    size_t prefix, other_prefix;
    double number, other, below = -INFINITY, above = INFINITY;
    if (!split_name(name, &prefix, &number))
        return false;
    View view;
    for (size_t row = 0; row < rig->count; row += view.count) {
        view = rig_view_at(rig, row);
        if (!split_name(view.rows->view, &other_prefix, &other) || other_prefix != prefix ||
            strncmp(name, view.rows->view, prefix) != 0)
            continue;
        if (other <= number && other > below) {
            below = other;
            place->from = view;
        }
        if (other > number && other < above) {
            above = other;
            place->to = view;
        }
    }
    if (isinf(below) || isinf(above) || below == number)
        return false;
    place->part = (number - below) / (above - below);
    error_clear();
    return true;
}

static bool find_target(const Rig *rig, const SetupRequest *request, int t, Place *place)
{
    if (!request->between[0])
        return find_place(rig, request->targets[t], place);
    return rig_find_view(rig, request->between[0], &place->from) &&
           rig_find_view(rig, request->between[1], &place->to) &&
           read_real(request->targets[t], "a target", &place->part);
}

bool setup_init(CameraSetup *setup, const Rig *rig, const SetupRequest *request)
{
    *setup = (CameraSetup){.rig = rig, .request = *request};
    if (!check_setting("precision", request->precision, 1, 4) ||
        !check_setting("target", request->target_count, 1, MAX_TARGETS))
        return false;
    if (!(request->offset >= 0 && request->offset * request->precision <= 1))
        return fail_usage(SETTING("offset") " is %g, expected 0 to %g at precision %d",
                          request->offset, 1.0 / request->precision, request->precision);
    bool ok = rig_find_view(rig, request->view, &setup->source) && view_is_sound(setup->source) &&
              (!request->htm ||
               (rig_find_view(rig, request->htm, &setup->other) && view_is_sound(setup->other)));
    for (int t = 0; ok && t < request->target_count; t++)
        ok = find_target(rig, request, t, &setup->targets[t]) &&
             view_is_sound(setup->targets[t].from) && view_is_sound(setup->targets[t].to);
    return ok || fail_at("%s", rig->name);
}

/* The camera for the geometry's first frame. The span ends no later than that camera's. */
static bool camera_for(View view, Geometry *geometry, const Camera **camera)
{
    if (!view_camera(view, geometry->first, camera))
        return false;
    geometry->last = min_int(geometry->last, (*camera)->last);
    return true;
}

static Disparity disparity_between(const Camera *source, const Camera *target, int bits)
{
    return disparity_of(source->focal[0] * camera_offset(source, target, 0),
                        source->centre[0] - target->centre[0], source->near, source->far, bits);
}

static Camera camera_between(const Camera *from, const Camera *to, double part)
{
    Camera camera = *from;
    for (int i = 0; i < 3; i++)
        camera.position[i] += part * (to->position[i] - from->position[i]);
    for (int i = 0; i < 2; i++) {
        camera.focal[i] += part * (to->focal[i] - from->focal[i]);
        camera.centre[i] += part * (to->centre[i] - from->centre[i]);
    }
    return camera;
}

static bool point_to_free(void)
{
    char *cause = copy_string(error_message());
    error_set(ERROR_INPUT, "%s (dsynth and denc " SETTING("sources") " take such cameras)", cause);
    free(cause);
    return false;
}

/* The source, moved straight sideways by as far as the target lies from it. A panorama is taken to
 * go all the way round. */
static bool disparity_if_free(const Camera *source, const Camera *target, int bits,
                              Disparity *disparity)
{
    double square = 0;
    for (int i = 0; i < 3; i++)
        square += pow(target->position[i] - source->position[i], 2);
    const double focal = source->focal[0] > 0 ? source->focal[0] : source->size[0] / (2 * M_PI);
    const double parallax = copysign(focal * sqrt(square), camera_offset(source, target, 0));
    *disparity = disparity_of(parallax, 0, source->near, source->far, bits);
    return focal > 0 || fail("view %s has neither a focal length nor a size", source->view);
}

static bool locate(const Camera *source, const Place *place, bool free_camera, Geometry *geometry,
                   Disparity *disparity)
{
    const Camera *from, *to;
    if (!camera_for(place->from, geometry, &from) || !camera_for(place->to, geometry, &to))
        return false;
    const Camera target = camera_between(from, to, place->part);
    if (free_camera)
        return disparity_if_free(source, &target, geometry->bits, disparity);
    *disparity = disparity_between(source, &target, geometry->bits);
    return (cameras_face_alike(source, from) && cameras_face_alike(source, to) &&
            cameras_are_rectified(source, &target)) ||
           point_to_free();
}

static bool fill_shifts(const CameraSetup *setup, const Camera *source, Geometry *geometry,
                        Target *target)
{
    const SetupRequest *request = &setup->request;
    if (!request->htm)
        return shifts_round(target->disparity, geometry->bits, request->precision, request->offset,
                            target->shift);
    const Camera *other;
    if (!camera_for(setup->other, geometry, &other) || !cameras_face_alike(source, other))
        return false;
    const Disparity whole = disparity_between(source, other, geometry->bits);
    if (geometry->bits != 8)
        return fail(SETTING("htm") " is for depth of 8 bits, not %d", geometry->bits);
    if (whole.parallax == 0)
        return fail(SETTING("htm") " %s stands where view %s does; name the other coded view",
                    other->view, source->view);
    return shifts_htm(whole, target->disparity.parallax / whole.parallax, geometry->bits,
                      request->precision, target->shift);
}

static bool add_target(const CameraSetup *setup, const Camera *source, int t, Geometry *geometry)
{
    Target *target = geometry_add_target(geometry);
    target->view = copy_string(setup->request.targets[t]);
    if (!locate(source, &setup->targets[t], setup->request.free_camera, geometry,
                &target->disparity) ||
        !fill_shifts(setup, source, geometry, target))
        return fail_at("view %s to %s", source->view, target->view);
    target_finish(geometry, target);
    return true;
}

bool setup_geometry(const CameraSetup *setup, int frame, Geometry *geometry)
{
    const SetupRequest *request = &setup->request;
    *geometry = (Geometry){
        .first = frame, .last = MAX_FRAME, .bits = request->bits, .precision = request->precision};
    const Camera *source;
    bool ok = camera_for(setup->source, geometry, &source);
    if (ok && (isnan(source->near) || isnan(source->far)))
        ok = fail("view %s has no depth range; give " SETTING("near") " and " SETTING("far"),
                  source->view);
    if (ok) {
        geometry->view = copy_string(source->view);
        geometry->zero_invalid = source->zero_invalid;
        geometry->width = source->size[0];
    }
    for (int t = 0; ok && t < request->target_count; t++)
        ok = add_target(setup, source, t, geometry);
    return ok || fail_at("%s", setup->rig->name);
}

bool setup_is_rectified(const CameraSetup *setup, const int frames[2], double near, double far)
{
    for (Geometry span = {.first = frames[0], .bits = 8};; span.first = span.last + 1) {
        const Camera *row, *target;
        span.last = frames[1];
        if (!camera_for(setup->source, &span, &row))
            return true;
        Camera source = *row;
        source.near = isnan(source.near) ? near : source.near;
        source.far = isnan(source.far) ? far : source.far;
        for (const Place *place = setup->targets;
             place < setup->targets + setup->request.target_count; place++) {
            Disparity disparity;
            if (!camera_for(place->from, &span, &target) || !camera_for(place->to, &span, &target))
                return true;
            if (!locate(&source, place, false, &span, &disparity))
                return false;
        }
        if (span.last == frames[1])
            return true;
    }
}
