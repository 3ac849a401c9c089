/* dsynth for cameras that stand anywhere, and for a target that follows a path. */
#include "base/number.h"
#include "common/command.h"
#include "dsynth/synthesis.h"
#include "formats/camera/pose_trace.h"
#include "geometry/orbit.h"
#include "render/general/projector.h"

static const char *path;

const Option path_options[] = {
    {"--path", "FILE|orbit|sway", "move the target along a pose trace, or in a loop",
     .text = &path},
    {0},
};

typedef struct {
    Synthesis *job;
    Projector *projector;
    char *target_names;
    const char *targets[MAX_TARGETS];
    PoseTrace trace;
    Sway sway;
    int period; /* of a loop, in frames */
} Flight;

bool path_is_given(void)
{
    return path;
}

static bool is_loop(void)
{
    return path && (!strcmp(path, "orbit") || !strcmp(path, "sway"));
}

/* MPEG's files name the camera of their pose traces "viewport". */
static const char *default_target(const Synthesis *job)
{
    View view;
    if (geometry_flags.parallax)
        return synthesis_eyes() == 2 ? "-1,1" : "0";
    if (!is_loop() && rig_find_view(&job->planning.rig, "viewport", &view))
        return "viewport";
    return job->list.names->view;
}

static bool prepare(Flight *flight)
{
    const GeometryFlags *flags = &geometry_flags;
    Synthesis *job = flight->job;
    const VideoReader *texture = job->input.textures[0];
    int count, rate[2];
    if (!flags->targets && !path)
        return fail_usage("--cameras needs --target or --path");
    options_warn_unused("--precision --offset --htm", "outside a rectified row");
    flight->target_names = copy_string(flags->targets ? flags->targets : default_target(job));
    if (!split_views(flight->target_names, "--target", flight->targets, &count) ||
        !check_target_count(count))
        return false;
    rate_or_default(&texture->format, rate);
    flight->period = (int)fmin(fmax(round(4.0 * rate[0] / rate[1]), 2), 1e6);
    flight->sway = (Sway){0.025 * texture->format.shape.width, convergence_given()};
    if (flags->parallax)
        return (is_loop() ||
                fail_usage("a pose trace is in a camera file's units, so it needs --cameras")) &&
               parallax_given(texture, &flight->sway.parallax);
    return rig_input_find(&job->input, &job->planning.rig, &job->list) &&
           (!path || is_loop() || pose_trace_read(path, &flight->trace));
}

static bool load(Flight *flight)
{
    RigInput *input = &flight->job->input;
    const VideoReader *depth = input->depths[0];
    if (geometry_flags.parallax)
        input->images[0] = image_without_camera(input->textures[0], depth);
    else if (!rig_input_see(input, &flight->job->clip))
        return false;
    projector_load(flight->projector, input->images, input->count);
    return true;
}

/* The pose's position is added to the camera's, and its angles replace the camera's. */
static bool follow_trace(const Flight *flight, int frame, Lens *lens)
{
    if ((size_t)frame >= flight->trace.count)
        return fail("%s: has %zu poses, and none for frame %d", path, flight->trace.count, frame);
    Camera posed;
    camera_set_pose(&posed, flight->trace.poses[frame].position,
                    flight->trace.poses[frame].degrees);
    for (int i = 0; i < 3; i++)
        lens->position[i] += posed.position[i];
    memcpy(lens->rotation, posed.rotation, sizeof lens->rotation);
    return true;
}

static bool find_lens(const Flight *flight, const char *target, int frame, Lens *lens)
{
    const RigInput *input = &flight->job->input;
    double eye = 0;
    *lens = input->images->lens;
    if (geometry_flags.parallax && !(parse_real(target, &eye) && fabs(eye) <= 1))
        return fail_usage("--target is \"%.60s\", expected a number from -1 to 1", target);
    if (!geometry_flags.parallax && !rig_input_target(input, target, flight->job->clip.frame, lens))
        return false;
    if (!is_loop())
        return !path || follow_trace(flight, frame, lens);
    const double angle = 2 * M_PI * (frame % flight->period) / flight->period;
    const double rise = strcmp(path, "orbit") ? 0 : 0.6;
    lens->nearest = input->images->lens.nearest;
    lens->farthest = input->images->lens.farthest;
    *lens = lens_swayed(lens, flight->sway, (double[]){eye + sin(angle), -rise * cos(angle)},
                        (double[]){1 + fabs(eye), rise});
    return true;
}

static bool render(Flight *flight, int frame)
{
    Synthesis *job = flight->job;
    for (int eye = 0; eye < synthesis_eyes(); eye++) {
        Lens lens;
        if (!find_lens(flight, flight->targets[eye], frame, &lens) ||
            (!job->view_writer && !synthesis_create(job, lens.width, lens.height)))
            return false;
        Picture *view = synthesis_eye(job, eye);
        if (lens.width != view->shape.width || lens.height != view->shape.height)
            return fail("frame %d: target %s is %dx%d, but the first was %dx%d", frame,
                        flight->targets[eye], lens.width, lens.height, view->shape.width,
                        view->shape.height);
        projector_render(flight->projector, &lens, view, synthesis_holes(job));
    }
    return synthesis_write(job);
}

/* A still lasts for the whole path, or for --frames. */
static bool go_on_from_still(Flight *flight)
{
    if (is_loop() && video_flags.frames)
        flight->period = video_flags.frames;
    const int length = video_flags.frames ? video_flags.frames
                       : is_loop()        ? flight->period
                                          : (int)flight->trace.count;
    for (int frame = 1; frame < length; frame++) {
        command_progress(frame, length);
        if (!render(flight, frame))
            return false;
    }
    return true;
}

bool synthesise_freely(Synthesis *job)
{
    Flight flight = {.job = job, .projector = projector_new(clip_pool(&job->clip), BEST_VIEWS)};
    Next next = NEXT_ERROR;
    bool ok = prepare(&flight);
    while (ok && (next = clip_next(&job->clip)) == NEXT_OK)
        ok = load(&flight) && render(&flight, job->clip.frame);
    const bool still = job->clip.ended && job->clip.frame == 0;
    ok = ok && next == NEXT_END && (!path || !still || go_on_from_still(&flight));
    projector_free(flight.projector);
    free(flight.trace.poses);
    free(flight.target_names);
    return ok;
}
