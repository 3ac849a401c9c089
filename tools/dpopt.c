/* dpopt: rewrites depth video so that it codes smaller and renders the same. */
#include <math.h>

#include "cli/command.h"
#include "cli/plan_fit.h"
#include "cli/report.h"
#include "core/ranges.h"

static const char *const method_names[] = {"dnose", "add", "odc"};
static const double default_lambda = 64;

static int method = METHOD_ODC;
static const char *texture_path, *recon_path, *report_path;
static double lambda = NAN, sigma = NAN, rate = NAN;

static const Option options[] = {
    {"--method", "dnose|add|odc", "how levels are chosen (odc)", .choice = &method},
    {"--texture", "FILE", "weight the distortion by this view's gradient", .text = &texture_path},
    {"--recon", "FILE", "decoded depth, whose shifts are to be kept", .text = &recon_path},
    {"--lambda", "L", "the price of a bit (64)", .real = &lambda, .high = 1e12},
    {"--rate", "BITS", "find lambda for this many model bits a pixel", .real = &rate, .high = 1e12},
    {"--sigma", "S", "spread of the depth error (estimated)", .real = &sigma, .low = 1e-3,
     .high = 1e6},
    {"--report", "FILE", "also write figures as JSON", .text = &report_path},
    {0},
};

typedef struct {
    Planning planning;
    Clip clip;
    VideoReader *depth, *texture, *recon;
    VideoWriter *writer;
    Report report;
    Optimiser *optimiser;
    Picture results[2]; /* of even and odd frames */
    bool warned;
} Run;

static bool open_inputs(Run *run, const char *operand)
{
    if (!isnan(rate) && (!isnan(lambda) || method == METHOD_DNOSE))
        return fail_usage("--rate finds lambda for add and odc; it cannot go with %s",
                          isnan(lambda) ? "dnose" : "--lambda");
    if (!planning_open_with_depth(&run->planning, &run->clip, operand, &run->depth) ||
        (texture_path && !clip_add(&run->clip, texture_path, ROLE_TEXTURE, &run->texture)) ||
        (recon_path && !clip_add(&run->clip, recon_path, ROLE_DEPTH, &run->recon)))
        return false;
    /* dnose ignores the decoded depth, whose groups a plan for --recon holds. */
    run->planning.plan->wants_groups = method != METHOD_DNOSE || !run->recon;
    return !run->recon || clip_same_format(run->recon, run->depth, false);
}

static bool prepare(Run *run, const char *operand)
{
    const Shape shape = run->depth->format.shape;
    const OptimiserSettings settings = {(Method)method, isnan(lambda) ? default_lambda : lambda,
                                        sigma, rate, report_path != NULL};
    run->optimiser = optimiser_new(clip_pool(&run->clip), shape, settings);
    run->results[0] = picture_new(shape);
    run->results[1] = picture_new(shape);
    return (run->writer = create_like(output_path, operand, run->depth, ROLE_DEPTH)) &&
           (!report_path || report_open(&run->report, report_path, method_names[method], shape));
}

static bool process_frame(Run *run)
{
    Plan *plan = run->planning.plan;
    const VideoReader *initial = run->recon && method != METHOD_DNOSE ? run->recon : run->depth;
    const FrameGroups *groups[MAX_TARGETS];
    if (!planning_seek(&run->planning, &run->clip, run->depth) ||
        !plan_fit_groups(plan, &run->clip, initial, groups))
        return false;
    ranges_derive(&plan->geometry);
    Picture *result = &run->results[run->clip.done % 2];
    const OptimiserFrame frame = {
        .geometry = &plan->geometry,
        .groups = groups,
        .original = &run->depth->frame,
        .initial = &initial->frame,
        .texture = run->texture ? &run->texture->frame : NULL,
        .previous = run->clip.done > 1 ? &run->results[1 - run->clip.done % 2] : NULL,
    };
    const FrameFigures figures = optimise_frame(run->optimiser, &frame, result);
    if (figures.rate_missed && !run->warned)
        command_warn("frame %d: --rate %g is below the model's least, which is used instead",
                     run->clip.frame, rate);
    run->warned |= figures.rate_missed;
    picture_copy_chroma(result, &run->depth->frame);
    return video_write(run->writer, result) &&
           (!report_path || report_frame(&run->report, run->clip.frame, figures));
}

static bool run_command(char **operands, int count)
{
    const char *operand = count ? operands[0] : NULL;
    Run run = {0};
    Next next = NEXT_ERROR;
    bool ok = open_inputs(&run, operand) && prepare(&run, operand);
    while (ok && (next = clip_next(&run.clip)) == NEXT_OK)
        ok = process_frame(&run);
    ok = ok && next == NEXT_END && plan_fit_end(run.planning.plan, &run.clip, run.depth) &&
         (!report_path || report_close(&run.report));
    video_writer_free(run.writer);
    optimiser_free(run.optimiser);
    picture_free(&run.results[0]);
    picture_free(&run.results[1]);
    planning_close(&run.planning);
    clip_close(&run.clip);
    return ok;
}

int main(int argc, char **argv)
{
    (void)argc;
    static const Option *const tables[] = {plan_options,         options,       camera_options,
                                           view_options,         video_options, video_role_options,
                                           video_output_options, NULL};
    static const Command command = {
        .name = "dpopt",
        .usage = "[OPTION]... [DEPTH]",
        .summary = "Rewrite depth video so that it codes smaller and renders the same views.",
        .options = tables,
        .most_operands = 1,
        .run = run_command,
    };
    return command_main(&command, argv);
}
