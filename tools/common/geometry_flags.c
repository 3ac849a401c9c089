#include "common/geometry_flags.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "formats/camera/camera_file.h"

#define NO_GEOMETRY                                                                                \
    {                                                                                              \
        .precision = -1, .offset = NAN, .focal = NAN, .near = NAN, .far = NAN, .convergence = NAN, \
        .eyes = "-1,1"                                                                             \
    }

static GeometrySettings given = NO_GEOMETRY;

const Option plan_options[] = {
    HEADING("A plan, in place of cameras"),
    {"--plan", "FILE", "the plan (standard input)", .text = &given.plan},
    {0},
};

const Option camera_options[] = {
    HEADING("Cameras"),
    {"--cameras", "FILE", "camera file", .text = &given.cameras},
    {"--target", "LIST", "the views that will be rendered, with commas between",
     .text = &given.targets},
    {"--parallax", "P", "without cameras: the top level moves P pixels, or P%, for an eye",
     .text = &given.parallax},
    {"--convergence", "C", "for --parallax, what stays put: 0 is far, 1 near (0.5)",
     .real = &given.convergence, .high = 1},
    {"--near", "Z", "depth of the highest level", .distance = &given.near},
    {"--far", "Z", "depth of level 0, or inf", .distance = &given.far},
    {"--bits", "B", "bit depth of the depth video", .integer = &given.bits, .low = MIN_BITS,
     .high = MAX_BITS},
    {"--zero-invalid", NULL, "level 0 marks pixels without depth", .flag = &given.zero_invalid},
    HEADING("How the renderer rounds"),
    {"--precision", "1|2|4", "shifts in 1/N pixel (4)", .choice = &given.precision},
    {"--offset", "O", "rounding offset in pixels (half a step)", .real = &given.offset, .high = 1},
    {"--htm", "OTHER", "round as HTM does; OTHER is the other coded view", .text = &given.htm},
    {0},
};

const Option view_options[] = {
    HEADING("One source in a rectified row"),
    {"--view", "VIEW", "its name in the camera file", .text = &given.view},
    {"--focal", "F", "without a file: focal length in pixels", .real = &given.focal, .low = 1e-9,
     .high = 1e9},
    {"--baseline", "LIST", "without a file: from the source to each target",
     .text = &given.baselines},
    {0},
};

GeometrySettings no_geometry(void)
{
    return (GeometrySettings)NO_GEOMETRY;
}

GeometrySettings geometry_flags(void)
{
    GeometrySettings settings = given;
    settings.size = video_flags().size;
    return settings;
}

bool rounding_is_given(const GeometrySettings *settings)
{
    return settings->htm || settings->precision >= 0 || settings->bits ||
           !isnan(settings->offset) || !isnan(settings->near) || !isnan(settings->far) ||
           settings->zero_invalid || !isnan(settings->convergence);
}

bool cameras_are_given(const GeometrySettings *settings)
{
    return settings->cameras || settings->view || settings->targets || settings->baselines ||
           settings->parallax || !isnan(settings->focal) || rounding_is_given(settings);
}

double convergence_of(const GeometrySettings *settings)
{
    return isnan(settings->convergence) ? 0.5 : settings->convergence;
}

bool parallax_in_pixels(const GeometrySettings *settings, const VideoReader *depth, double *pixels)
{
    const char *text = settings->parallax;
    const bool percent = text[strlen(text) - 1] == '%';
    char *number = allocated(strndup(text, strlen(text) - percent));
    const bool ok = read_real(number, "--parallax", pixels);
    free(number);
    if (!ok)
        return fail_as_usage();
    if (!(*pixels > 0))
        return fail_usage("--parallax is %.60s, expected more than 0", text);
    Shape shape = depth ? depth->format.shape : (Shape){0};
    if (percent && !depth &&
        !(settings->size ? read_size_flag(settings->size, &shape) : fail_usage("give --size")))
        return fail_at("--parallax %.60s is a part of the width", text);
    *pixels *= percent ? shape.width / 100.0 : 1;
    return *pixels <= MAX_DISPARITY ||
           fail_usage("--parallax is %g pixels, over the limit of %d", *pixels, MAX_DISPARITY);
}

/* Cuts a comma list into its items, in place. */
static bool split_list(char *list, const char *flag, const char **items, int *count)
{
    *count = 0;
    for (char *item; (item = strsep(&list, ","));) {
        if (*count == MAX_TARGETS)
            return fail_usage("%s has more than the limit of %d items", flag, MAX_TARGETS);
        items[(*count)++] = item = trim(item);
        if (!*item || strlen(item) > MAX_NAME)
            return fail_usage("%s has an item that is empty or over %d bytes", flag, MAX_NAME);
    }
    return true;
}

bool split_views(char *list, const char *flag, const char **views, int *count)
{
    if (!split_list(list, flag, views, count))
        return false;
    for (int i = 0; i < *count; i++)
        for (int earlier = 0; earlier < i; earlier++)
            if (compare_views(views[earlier], views[i]) == 0)
                return fail_usage("%s names %s twice", flag, views[i]);
    return true;
}

/* Without a camera file, names are only labels: by default 0 and 1. */
static const char *view_of(const GeometrySettings *settings)
{
    return settings->view || settings->cameras ? settings->view : "0";
}

static const char *targets_of(const GeometrySettings *settings)
{
    if (settings->targets || settings->cameras)
        return settings->targets;
    return settings->parallax                           ? settings->eyes
           : compare_views(view_of(settings), "1") == 0 ? "2"
                                                        : "1";
}

/* A camera in a row: `like` with this name, position and principal point. */
static bool add_camera(Rig *rig, const char *view, const GeometrySettings *like, double position,
                       double centre)
{
    Camera *camera = rig_add(rig, view, 0);
    if (!camera)
        return false;
    camera->focal[0] = camera->focal[1] = like->focal;
    camera->position[0] = position;
    camera->centre[0] = centre;
    camera->near = like->near;
    camera->far = like->far;
    return true;
}

/* With a focal length of 1, and 1/Z running from 0 to 1, a camera's position is the top level's
 * shift against level 0. Its principal point brings the level of convergence back. */
static bool rig_from_parallax(Rig *rig, const GeometrySettings *settings, const VideoReader *depth)
{
    if (settings->cameras || settings->baselines || settings->view || settings->htm ||
        !isnan(settings->focal) || !isnan(settings->near) || !isnan(settings->far))
        return fail_usage("--parallax stands in for cameras, so --cameras, --view, --htm, --focal, "
                          "--baseline, --near and --far cannot go with it");
    double pixels;
    if (!parallax_in_pixels(settings, depth, &pixels))
        return false;
    const GeometrySettings unit = {.focal = 1, .near = 1, .far = INFINITY};
    const double centre = pixels * convergence_of(settings);
    rig->name = copy_string("--parallax, whose targets run from -1 to 1");
    return add_camera(rig, "-1", &unit, -pixels, -centre) && add_camera(rig, "0", &unit, 0, 0) &&
           add_camera(rig, "1", &unit, pixels, centre) && rig_finish(rig);
}

static bool add_targets(Rig *rig, const GeometrySettings *settings, char *baseline_list,
                        char *name_list)
{
    const char *baselines[MAX_TARGETS], *names[MAX_TARGETS];
    int count, name_count;
    if (!split_list(baseline_list, "--baseline", baselines, &count) ||
        !split_list(name_list, "--target", names, &name_count))
        return false;
    if (name_count != count)
        return fail("--baseline has %d items and --target %d (is there a decimal comma?)", count,
                    name_count);
    for (int t = 0; t < count; t++) {
        double position;
        if (!read_real(baselines[t], "--baseline", &position) ||
            !add_camera(rig, names[t], settings, position, 0))
            return false;
    }
    return true;
}

static bool rig_from_baselines(Rig *rig, GeometrySettings settings, DepthScale scale)
{
    if (scale.near > 0 && isnan(settings.near) && isnan(settings.far)) {
        settings.near = scale.near;
        settings.far = scale.far;
    }
    if (isnan(settings.focal) || !settings.baselines || isnan(settings.near) || isnan(settings.far))
        return fail_usage(
            "give --cameras FILE, or --parallax, or all of --focal, --baseline, --near and --far");
    if (!settings.targets && strchr(settings.baselines, ','))
        return fail_usage("--baseline %s lists several targets, so name them with --target; a "
                          "decimal comma must be a point",
                          settings.baselines);
    rig->name = copy_string("cameras from flags");
    char *baselines = copy_string(settings.baselines), *names = copy_string(targets_of(&settings));
    const bool ok = add_camera(rig, view_of(&settings), &settings, 0, 0) &&
                    add_targets(rig, &settings, baselines, names) && rig_finish(rig) &&
                    view_is_sound((View){rig->cameras, rig->count});
    free(baselines);
    free(names);
    return ok || fail_as_usage();
}

static DepthScale scale_of(const VideoReader *depth)
{
    return depth ? depth->format.scale : (DepthScale){0};
}

bool rig_read(Rig *rig, const GeometrySettings *settings, const VideoReader *depth)
{
    if (settings->parallax)
        return rig_from_parallax(rig, settings, depth);
    if (!isnan(settings->convergence))
        return fail_usage("--convergence needs --parallax");
    if (!settings->cameras)
        return rig_from_baselines(rig, *settings, scale_of(depth));
    if (!isnan(settings->focal) || settings->baselines)
        return fail_usage("--focal and --baseline stand in for --cameras; give one or the other");
    return camera_file_read(settings->cameras, settings->near, settings->far, rig);
}

void rig_complete(Rig *rig, const GeometrySettings *settings, const VideoReader *depth)
{
    const DepthScale scale = scale_of(depth);
    for (Camera *camera = rig->cameras; camera < rig->cameras + rig->count; camera++) {
        camera->zero_invalid |= settings->zero_invalid || scale.zero_invalid;
        if (scale.near > 0 && isnan(camera->near) && isnan(camera->far)) {
            camera->near = scale.near;
            camera->far = scale.far;
        }
    }
}

void warn_of_other_range(const VideoReader *depth, const Camera *camera)
{
    const DepthScale scale = scale_of(depth);
    if (scale.near > 0 &&
        fabs(camera->near / camera->far - scale.near / scale.far) > 0.01 * scale.near / scale.far)
        warn("%s: was made for near %g and far %g, but view %s has %g and %g, which are used",
             depth->name, scale.near, scale.far, camera->view, camera->near, camera->far);
}

/* The flag counts before the camera file, and that before the video. */
static bool settle_bits(CameraSetup *setup, const GeometrySettings *settings,
                        const VideoReader *depth)
{
    const Camera *source = setup->source.rows;
    const int stated = settings->bits ? settings->bits : source->bits,
              found = depth ? depth->format.shape.bits : 8;
    if (stated && (stated < MIN_BITS || stated > MAX_BITS))
        return fail(
            "%s: view %s has depth of %d bits, expected %d to %d; convert it and give --bits",
            setup->rig->name, source->view, stated, MIN_BITS, MAX_BITS);
    const bool fewer = settings->fewer_bits && !settings->bits && found < stated;
    setup->request.bits = stated && !fewer ? stated : found;
    return true;
}

bool planning_from_rig(Planning *planning, const GeometrySettings *settings, const Rig *rig,
                       const char *view, const char *htm, const VideoReader *depth)
{
    const int precision = settings->precision < 0 ? 4 : 1 << settings->precision;
    SetupRequest request = {.view = view ? view : view_of(settings),
                            .htm = htm,
                            .between = {settings->between[0], settings->between[1]},
                            .free_camera = settings->free_camera,
                            .precision = precision,
                            .offset = isnan(settings->offset) ? 0.5 / precision : settings->offset};
    const char *targets = targets_of(settings);
    if (!request.view || !targets)
        return fail_usage("--cameras needs %s", request.view ? "--target" : "--view");
    if (htm && !isnan(settings->offset))
        return fail_usage("--htm has its own rounding, so --offset cannot go with it");
    planning->target_names = copy_string(targets);
    if (!split_views(planning->target_names, "--target", request.targets, &request.target_count) ||
        !setup_init(&planning->setup, rig, &request) ||
        !settle_bits(&planning->setup, settings, depth))
        return false;
    if (!settings->parallax)
        warn_of_other_range(depth, planning->setup.source.rows);
    planning->plan = plan_from_setup(&planning->setup);
    return true;
}

void planning_close(Planning *planning)
{
    plan_close(planning->plan);
    free(planning->target_names);
}
