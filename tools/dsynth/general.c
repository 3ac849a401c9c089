/* dsynth for cameras that stand anywhere, and for a target that follows a path. */
#include "base/number.h"
#include "common/command.h"
#include "dsynth/synthesis.h"
#include "formats/camera/pose_trace.h"
#include "geometry/orbit.h"
#include "render/general/projector.h"

typedef struct {
    Synthesis *job;
    Projector *projector;
    char *target_names;
    const char *targets[MAX_TARGETS];
    PoseTrace trace;
    Sway sway;
    int period; /* of a loop, in frames */
} Flight;

/* MPEG's files name the camera of their pose traces "viewport". */
static const char *default_target(const Flight *flight)
{
    const Sources *sources = flight->job->sources;
    View view;
    if (sources->geometry.parallax)
        return eye_count(flight->job) == 2 ? "-1,1" : "0";
    if (!is_loop_name(flight->job->path) && rig_find_view(&sources->rig, "viewport", &view))
        return "viewport";
    return sources->at->names.view;
}

static bool prepare(Flight *flight)
{
    enum { LOOP_SECONDS = 4 };
    Synthesis *job = flight->job;
    const GeometrySettings *geometry = &job->sources->geometry;
    const VideoReader *texture = job->sources->at->texture;
    int count, rate[2];
    if (!geometry->targets && !job->path)
        return fail_usage("--cameras needs --target or --path");
    options_warn_unused("--precision --offset --htm", "outside a rectified row");
    flight->target_names =
        copy_string(geometry->targets ? geometry->targets : default_target(flight));
    if (!split_views(flight->target_names, "--target", flight->targets, &count) ||
        !check_target_count(job, count))
        return false;
    rate_or_default(&texture->format, rate);
    flight->period = (int)fmin(fmax(round((double)LOOP_SECONDS * rate[0] / rate[1]), 2), 1e6);
    flight->sway = (Sway){USUAL_PARALLAX * texture->format.shape.width, convergence_of(geometry)};
    if (geometry->parallax)
        return (is_loop_name(flight->job->path) ||
                fail_usage("a pose trace is in a camera file's units, so it needs --cameras")) &&
               parallax_in_pixels(geometry, texture, &flight->sway.parallax);
    return sources_find_cameras(job->sources) && (!job->path || is_loop_name(flight->job->path) ||
                                                  pose_trace_read(job->path, &flight->trace));
}

/* The pose's position is added to the camera's, and its angles replace the camera's. */
static bool follow_trace(const Flight *flight, int frame, Lens *lens)
{
    if ((size_t)frame >= flight->trace.count)
        return fail("%s: has %zu poses, and none for frame %d", flight->job->path,
                    flight->trace.count, frame);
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
    const Sources *sources = flight->job->sources;
    const char *path = flight->job->path;
    double eye = 0;
    *lens = sources->images->lens;
    if (sources->geometry.parallax && !(parse_real(target, &eye) && fabs(eye) <= 1))
        return fail_usage("--target is \"%.60s\", expected a number from -1 to 1", target);
    if (!sources->geometry.parallax && !sources_target_lens(sources, target, lens))
        return false;
    if (!is_loop_name(flight->job->path))
        return !path || follow_trace(flight, frame, lens);
    const double angle = 2 * M_PI * (frame % flight->period) / flight->period;
    const double rise = strcmp(path, "orbit") ? 0 : 0.6;
    lens->nearest = sources->images->lens.nearest;
    lens->farthest = sources->images->lens.farthest;
    *lens = lens_swayed(lens, flight->sway, (double[]){eye + sin(angle), -rise * cos(angle)},
                        (double[]){1 + fabs(eye), rise});
    return true;
}

static bool render(Flight *flight, int frame)
{
    Synthesis *job = flight->job;
    for (int eye = 0; eye < eye_count(job); eye++) {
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
    const int frames = flight->job->sources->clip.settings.frames;
    if (is_loop_name(flight->job->path) && frames)
        flight->period = frames;
    const int length = frames                            ? frames
                       : is_loop_name(flight->job->path) ? flight->period
                                                         : (int)flight->trace.count;
    for (int frame = 1; frame < length; frame++) {
        command_progress("frame", frame, length);
        if (!render(flight, frame))
            return false;
    }
    return true;
}

bool synthesise_general(Synthesis *job)
{
    Sources *sources = job->sources;
    Flight flight = {.job = job, .projector = projector_new(clip_pool(&sources->clip), BEST_VIEWS)};
    Next next = NEXT_ERROR;
    bool ok = prepare(&flight);
    while (ok && (next = sources_next(sources)) == NEXT_OK) {
        if (sources->geometry.parallax)
            sources->images[0] = image_without_camera(sources);
        projector_load(flight.projector, sources->images, sources->count);
        ok = render(&flight, sources->clip.frame);
    }
    const bool still = sources->clip.ended && sources->clip.frame == 0;
    ok = ok && next == NEXT_END && (!job->path || !still || go_on_from_still(&flight));
    projector_free(flight.projector);
    free(flight.trace.poses);
    free(flight.target_names);
    return ok;
}
