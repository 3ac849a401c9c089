#include "common/planning.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "common/command.h"
#include "formats/camera/camera_file.h"

GeometryFlags geometry_flags = {.precision = -1,
                                .offset = NAN,
                                .focal = NAN,
                                .near = NAN,
                                .far = NAN,
                                .convergence = NAN,
                                .eyes = "-1,1"};
static GeometryFlags *const flags = &geometry_flags;

const Option plan_options[] = {
    {"--plan", "FILE", "the plan (standard input)", .text = &geometry_flags.plan},
    {0},
};

const Option camera_options[] = {
    {"--cameras", "FILE", "camera file", .text = &geometry_flags.cameras},
    {"--target", "LIST", "target views, with commas between", .text = &geometry_flags.targets},
    {"--precision", "1|2|4", "shifts in 1/N pixel (4)", .choice = &geometry_flags.precision},
    {"--offset", "O", "rounding offset in pixels (half a step)", .real = &geometry_flags.offset,
     .high = 1},
    {"--htm", "OTHER", "round as HTM does; OTHER is the other coded view",
     .text = &geometry_flags.htm},
    {"--near", "Z", "depth of the highest level", .distance = &geometry_flags.near},
    {"--far", "Z", "depth of level 0, or inf", .distance = &geometry_flags.far},
    {"--bits", "B", "bit depth of the depth video", .integer = &geometry_flags.bits,
     .low = MIN_BITS, .high = MAX_BITS},
    {"--zero-invalid", NULL, "level 0 marks pixels without depth",
     .flag = &geometry_flags.zero_invalid},
    {"--parallax", "P", "without cameras: the top level moves P pixels, or P%, for an eye",
     .text = &geometry_flags.parallax},
    {"--convergence", "C", "with that, the depth that stays put: 0 is far, 1 near (0.5)",
     .real = &geometry_flags.convergence, .high = 1},
    {0},
};

const Option view_options[] = {
    {"--view", "VIEW", "source view", .text = &geometry_flags.view},
    {"--focal", "F", "without a file: focal length in pixels", .real = &geometry_flags.focal,
     .low = 1e-9, .high = 1e9},
    {"--baseline", "LIST", "without a file: from the source to each target",
     .text = &geometry_flags.baselines},
    {0},
};

bool rounding_is_given(void)
{
    return flags->htm || flags->precision >= 0 || flags->bits || !isnan(flags->offset) ||
           !isnan(flags->near) || !isnan(flags->far) || flags->zero_invalid ||
           !isnan(flags->convergence);
}

bool cameras_are_given(void)
{
    return flags->cameras || flags->view || flags->targets || flags->baselines || flags->parallax ||
           !isnan(flags->focal) || rounding_is_given();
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

static bool add_camera(Rig *rig, const char *view, double position)
{
    Camera *camera = rig_add(rig, view, 0);
    if (!camera)
        return false;
    camera->focal[0] = camera->focal[1] = flags->focal;
    camera->position[0] = position;
    camera->near = flags->near;
    camera->far = flags->far;
    return true;
}

static bool add_targets(Rig *rig, char *baseline_list, char *name_list)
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
            !add_camera(rig, names[t], position))
            return false;
    }
    return true;
}

/* The views' names are only labels here: 0 for the source and 1 for the target by default. */
static bool rig_from_flags(Rig *rig)
{
    if (isnan(flags->focal) || !flags->baselines || isnan(flags->near) || isnan(flags->far))
        return fail_usage(
            "give --cameras FILE, or --parallax, or all of --focal, --baseline, --near and --far");
    if (!flags->targets && strchr(flags->baselines, ','))
        return fail_usage("--baseline %s lists several targets, so name them with --target; a "
                          "decimal comma must be a point",
                          flags->baselines);
    if (!flags->targets)
        flags->targets = flags->view && compare_views(flags->view, "1") == 0 ? "2" : "1";
    if (!flags->view)
        flags->view = "0";
    rig->name = copy_string("cameras from flags");
    char *baselines = copy_string(flags->baselines), *names = copy_string(flags->targets);
    const bool ok = add_camera(rig, flags->view, 0) && add_targets(rig, baselines, names) &&
                    rig_finish(rig) && view_is_sound((View){rig->cameras, rig->count});
    free(baselines);
    free(names);
    return ok || fail_as_usage();
}

bool planning_read_bare_rig(Planning *planning, const VideoReader *depth)
{
    Rig *rig = &planning->rig;
    if (flags->parallax)
        return rig_from_parallax(rig, depth);
    if (!isnan(flags->convergence))
        return fail_usage("--convergence needs --parallax");
    const DepthScale scale = depth ? depth->format.scale : (DepthScale){0};
    if (!flags->cameras && scale.near > 0 && isnan(flags->near) && isnan(flags->far)) {
        flags->near = scale.near;
        flags->far = scale.far;
    }
    if (!flags->cameras)
        return rig_from_flags(rig);
    if (!isnan(flags->focal) || flags->baselines)
        return fail_usage("--focal and --baseline stand in for --cameras; give one or the other");
    return camera_file_read(flags->cameras, flags->near, flags->far, rig);
}

void planning_complete_rig(Planning *planning, const VideoReader *depth)
{
    const DepthScale scale = depth ? depth->format.scale : (DepthScale){0};
    for (Camera *camera = planning->rig.cameras;
         camera < planning->rig.cameras + planning->rig.count; camera++) {
        camera->zero_invalid |= flags->zero_invalid || scale.zero_invalid;
        if (scale.near > 0 && isnan(camera->near) && isnan(camera->far)) {
            camera->near = scale.near;
            camera->far = scale.far;
        }
    }
}

bool planning_read_rig(Planning *planning, const VideoReader *depth)
{
    if (!planning_read_bare_rig(planning, depth))
        return false;
    planning_complete_rig(planning, depth);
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

void warn_of_other_range(const VideoReader *depth, const Camera *camera)
{
    const DepthScale scale = depth->format.scale;
    if (scale.near > 0 &&
        fabs(camera->near / camera->far - scale.near / scale.far) > 0.01 * scale.near / scale.far)
        warn("%s: was made for near %g and far %g, but view %s has %g and %g, which are used",
             depth->name, scale.near, scale.far, camera->view, camera->near, camera->far);
}

bool planning_survey(Planning *planning, const Rig *rig, const char *view, const char *htm,
                     const VideoReader *depth)
{
    if (!view || !flags->targets)
        return fail_usage("--cameras needs %s", view ? "--target" : "--view");
    SetupRequest request = {.view = view,
                            .htm = htm,
                            .between = {flags->between[0], flags->between[1]},
                            .free_camera = flags->free_camera,
                            .precision = flags->precision < 0 ? 4 : 1 << flags->precision};
    request.offset = isnan(flags->offset) ? 0.5 / request.precision : flags->offset;
    if (request.offset > 1.0 / request.precision)
        return fail_usage("--offset is %g, expected 0 to %g at precision %d", request.offset,
                          1.0 / request.precision, request.precision);
    if (htm && !isnan(flags->offset))
        return fail_usage("--htm has its own rounding, so --offset cannot go with it");
    planning->target_names = copy_string(flags->targets);
    if (!split_views(planning->target_names, "--target", request.targets, &request.target_count) ||
        !setup_init(&planning->survey, rig, &request))
        return false;
    const Camera *source = planning->survey.source.rows;
    const int stated = flags->bits ? flags->bits : source->bits;
    if (stated && (stated < MIN_BITS || stated > MAX_BITS))
        return fail(
            "%s: view %s has depth of %d bits, expected %d to %d; convert it and give --bits",
            rig->name, source->view, stated, MIN_BITS, MAX_BITS);
    if (depth && !flags->parallax)
        warn_of_other_range(depth, source);
    const int found = depth ? depth->format.shape.bits : 8;
    const bool fewer = flags->fewer_bits && !flags->bits && found < stated;
    planning->survey.request.bits = stated && !fewer ? stated : found;
    planning->plan = plan_from_setup(&planning->survey);
    return true;
}

bool planning_open(Planning *planning, const VideoReader *depth)
{
    if (!cameras_are_given()) {
        planning->plan = plan_open(flags->plan ? flags->plan : "-");
        return planning->plan;
    }
    if (flags->plan)
        return fail_usage("a plan holds its own geometry, so camera flags cannot go with it");
    return planning_read_rig(planning, depth) &&
           planning_survey(planning, &planning->rig, flags->view, flags->htm, depth);
}

bool planning_open_with_depth(Planning *planning, Clip *clip, const char *operand,
                              VideoReader **depth, const char *texture_path, VideoReader **texture)
{
    const char *path = operand ? operand : "-";
    if (!strcmp(path, "-") && !cameras_are_given() && (!flags->plan || !strcmp(flags->plan, "-")))
        return fail_usage("the plan and the depth video cannot both come from standard input; "
                          "name the video, or give --plan");
    if (!clip_add_view(clip, path, texture_path, depth, texture))
        return false;
    const Shape shape = (*depth)->format.shape;
    if (!planning_open(planning, *depth))
        return false;
    planning->plan->pixels = (size_t)shape.width * shape.height;
    return true;
}

void planning_close(Planning *planning)
{
    plan_close(planning->plan);
    rig_free(&planning->rig);
    free(planning->target_names);
}

bool planning_seek(Planning *planning, const Clip *clip, const VideoReader *depth)
{
    Plan *plan = planning->plan;
    Geometry *geometry = &plan->geometry;
    if (!plan_seek(plan, clip->frame))
        return false;
    if (depth->format.scale.zero_invalid && !geometry->zero_invalid) {
        geometry->zero_invalid = true;
        ranges_clear(&geometry->ranges);
    }
    if (clip->done == 1 && geometry->width && geometry->width != depth->format.shape.width)
        warn("%s: view %s is %d pixels wide, but %s is %d; shifts are right only if it was "
             "cropped, not scaled",
             plan->name, geometry->view, geometry->width, depth->name, depth->format.shape.width);
    return plan->geometry.bits == depth->format.shape.bits ||
           fail("%s: is for depth of %d bits, but %s has %d; plan with --bits %d", plan->name,
                plan->geometry.bits, depth->name, depth->format.shape.bits,
                depth->format.shape.bits);
}
