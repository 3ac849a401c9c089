/* dpopt's dnose, add and odc. */
#include <math.h>

#include "common/command.h"
#include "common/plan_fit.h"
#include "dpopt/job.h"
#include "dpopt/report.h"
#include "geometry/ranges.h"

static const double default_lambda = 64;
static double lambda = NAN, sigma = NAN, rate = NAN;

const Option range_method_options[] = {
    {"--lambda", "L", "the price of a bit (64)", .real = &lambda, .high = 1e12},
    {"--rate", "BITS", "find lambda for this many model bits a pixel", .real = &rate, .high = 1e12},
    {"--sigma", "S", "spread of the depth error (estimated)", .real = &sigma, .low = 1e-3,
     .high = 1e6},
    {0},
};

typedef struct {
    const VideoReader *initial;
    Optimiser *optimiser;
    Report report;
    bool warned;
} Run;

bool range_method_flags_given(void)
{
    return !isnan(lambda) || !isnan(sigma) || !isnan(rate);
}

static bool process_frame(DepthJob *job, Run *run)
{
    Plan *plan = job->planning.plan;
    const FrameGroups *groups[MAX_TARGETS];
    if (!plan_fit_groups(plan, &job->clip, run->initial, groups))
        return false;
    ranges_derive(&plan->geometry);
    const OptimiserFrame frame = {
        .geometry = &plan->geometry,
        .groups = groups,
        .original = &job->depth->frame,
        .initial = &run->initial->frame,
        .texture = job->texture ? &job->texture->frame : NULL,
        .previous = job->clip.done > 1 ? depth_job_result(job, 1) : NULL,
    };
    const FrameFigures figures = optimise_frame(run->optimiser, &frame, depth_job_result(job, 0));
    if (figures.rate_missed && !run->warned)
        warn("frame %d: --rate %g is below the model's least, which is used instead",
             job->clip.frame, rate);
    run->warned |= figures.rate_missed;
    return depth_job_write(job) &&
           (!job->report || report_frame(&run->report, job->clip.frame, figures));
}

bool range_method_run(DepthJob *job, int method, const char *name)
{
    if (!isnan(rate) && (!isnan(lambda) || method == METHOD_DNOSE))
        return fail_usage("--rate finds lambda for add and odc; it cannot go with %s",
                          isnan(lambda) ? "dnose" : "--lambda");
    if (!depth_job_open(job) || !depth_job_create(job))
        return false;
    const Shape shape = job->depth->format.shape;
    const OptimiserSettings settings = {(Method)method, isnan(lambda) ? default_lambda : lambda,
                                        sigma, rate, job->report != NULL};
    Run run = {.initial = job->recon && method != METHOD_DNOSE ? job->recon : job->depth,
               .optimiser = optimiser_new(clip_pool(&job->clip), shape, settings)};
    /* dnose ignores the decoded depth, whose groups a plan for --recon holds. */
    job->planning.plan->wants_groups = method != METHOD_DNOSE || !job->recon;
    Next next = NEXT_ERROR;
    bool ok = !job->report || report_open(&run.report, job->report, name, shape);
    while (ok && (next = depth_job_next(job)) == NEXT_OK)
        ok = process_frame(job, &run);
    optimiser_free(run.optimiser);
    return ok && next == NEXT_END && (!job->report || report_close(&run.report));
}
