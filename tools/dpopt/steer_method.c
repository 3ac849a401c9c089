/* dpopt's steer: one step of the lossy loop. */
#include <math.h>

#include "dpopt/job.h"
#include "optimise/steer/blur.h"
#include "optimise/steer/steerer.h"

static const double default_rho = 0.25, default_smoothing = 1;

static double weight = NAN, rho = NAN, smoothing = NAN;
static const char *state_path, *new_state_path;
static bool no_occlusion;

const Option steer_method_options[] = {
    HEADING("For steer"),
    {"--weight", "W", "pull towards the decoded depth (estimated)", .real = &weight, .high = 1e12},
    {"--rho", "R", "how fast the state moves (0.25)", .real = &rho, .high = 2},
    {"--smooth", "S", "blur of the decoded depth, in pixels (1)", .real = &smoothing,
     .high = MAX_BLUR_SIGMA},
    {"--state", "FILE", "the state that the last step left", .text = &state_path},
    {"--new-state", "FILE", "write the state for the next step", .text = &new_state_path},
    {"--no-occlusion", NULL, "treat hidden pixels as visible", .flag = &no_occlusion},
    {0},
};

typedef struct {
    VideoReader *state;
    VideoWriter *state_writer;
    Steerer *steerer;
    Picture new_state;
    SteerFigures figures;
} Run;

bool steer_method_flags_given(void)
{
    return !isnan(weight) || !isnan(rho) || !isnan(smoothing) || state_path || new_state_path ||
           no_occlusion;
}

static bool prepare(DepthJob *job, Run *run)
{
    if (!job->texture_path || !job->recon_path)
        return fail_usage("--method steer needs --texture and --recon");
    if (!depth_job_open(job) || !clip_check_texture(job->texture) ||
        (state_path && !clip_add(job->clip, state_path, ROLE_TEXTURE, &run->state)))
        return false;
    if (run->state && run->state->format.shape.bits != 16)
        return fail("%s: has %d bits, expected the 16 of a state from --new-state",
                    run->state->name, run->state->format.shape.bits);
    if (!depth_job_create(job))
        return false;
    const Shape shape = job->depth->format.shape;
    const SteerSettings settings = {weight, isnan(rho) ? default_rho : rho,
                                    isnan(smoothing) ? default_smoothing : smoothing, !no_occlusion,
                                    job->report != NULL};
    job->plan->wants_groups = true;
    run->steerer =
        steerer_new(clip_pool(job->clip), shape, job->texture->format.shape.bits, settings);
    if (!run->steerer || !new_state_path)
        return run->steerer;
    const VideoFormat form = {{shape.width, shape.height, 16, CHROMA_400}, .y4m = true};
    run->new_state = picture_new(form.shape);
    run->state_writer = video_create(new_state_path, state_path, &form);
    return run->state_writer;
}

static bool process_frame(DepthJob *job, Run *run)
{
    const FrameGroups *groups[MAX_TARGETS]; /* not needed, but they show a plan of another video */
    if (!depth_job_groups(job, job->depth, groups))
        return false;
    const SteerFrame frame = {&job->plan->geometry, &job->depth->frame, &job->recon->frame,
                              &job->texture->frame, run->state ? &run->state->frame : NULL};
    const SteerFigures figures = steer_frame(run->steerer, &frame, depth_job_result(job, 0),
                                             new_state_path ? &run->new_state : NULL);
    run->figures.view_error += figures.view_error;
    run->figures.depth_error += figures.depth_error;
    return depth_job_write(job) &&
           (!new_state_path || video_write(run->state_writer, &run->new_state));
}

static bool write_report(const DepthJob *job, SteerFigures figures)
{
    const Shape shape = job->depth->format.shape;
    const double pixels = (double)job->clip->done * shape.width * shape.height;
    Buffer text = {0};
    buffer_printf(&text, "{\"method\":\"steer\",\"frames\":%d", job->clip->done);
    json_add_real(&text, "view_error", figures.view_error / pixels);
    json_add_real(&text, "depth_error", figures.depth_error / pixels);
    json_add_real(&text, "weight", steer_weight(figures));
    buffer_printf(&text, "}\n");
    return output_and_free(job->report, &text);
}

bool steer_method_run(DepthJob *job)
{
    Run run = {0};
    Next next = NEXT_ERROR;
    bool ok = prepare(job, &run);
    while (ok && (next = depth_job_next(job)) == NEXT_OK)
        ok = process_frame(job, &run);
    video_writer_free(run.state_writer);
    steerer_free(run.steerer);
    picture_free(&run.new_state);
    return ok && next == NEXT_END && (!job->report || write_report(job, run.figures));
}
