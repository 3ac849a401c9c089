/* dpopt's dnose, add and odc. */
#include <math.h>

#include "dpopt/job.h"
#include "geometry/ranges.h"
#include "optimise/optimiser.h"

static const double default_lambda = 64;
static double lambda = NAN, sigma = NAN, rate = NAN;

const Option range_method_options[] = {
    HEADING("For dnose, add and odc"),
    {"--lambda", "L", "the price of a bit (64)", .real = &lambda, .high = 1e12},
    {"--rate", "BITS", "find lambda for this many model bits a pixel", .real = &rate, .high = 1e12},
    {"--sigma", "S", "spread of the depth error (estimated)", .real = &sigma, .low = 1e-3,
     .high = 1e6},
    {0},
};

/* The frames are written as they come, so memory does not grow with the clip. */
typedef struct {
    Output *output;
    double pixels; /* of a frame */
    int frames;
    Totals totals;
    double lambda, sigma, cost;
} Report;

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

static void add_figures(Buffer *text, FrameFigures figures, double cost, double pixels)
{
    json_add_real(text, "lambda", figures.lambda);
    json_add_real(text, "sigma", figures.sigma);
    json_add_real(text, "pixels", pixels);
    json_add_real(text, "changed", figures.totals.changed);
    json_add_real(text, "initial_rate", figures.totals.initial_rate / pixels);
    json_add_real(text, "rate", figures.totals.rate / pixels);
    json_add_real(text, "distortion", figures.totals.distortion / pixels);
    json_add_real(text, "cost", cost / pixels);
}

static bool report_frame(Report *report, int frame, FrameFigures figures)
{
    const double cost = figures.totals.distortion + figures.lambda * figures.totals.rate;
    Buffer text = {0};
    buffer_printf(&text, "%s{\"frame\":%d", report->frames++ ? "," : "", frame);
    add_figures(&text, figures, cost, report->pixels);
    buffer_add_char(&text, '}');
    totals_add(&report->totals, figures.totals);
    report->lambda += (figures.lambda - report->lambda) / report->frames;
    report->sigma += (figures.sigma - report->sigma) / report->frames;
    report->cost += cost;
    return output_and_free(report->output, &text);
}

static bool report_close(Report *report)
{
    Buffer text = {0};
    buffer_printf(&text, "],\"frames\":%d", report->frames);
    add_figures(&text, (FrameFigures){report->lambda, report->sigma, report->totals, false},
                report->cost, report->pixels * report->frames);
    buffer_printf(&text, "}\n");
    return output_and_free(report->output, &text);
}

static bool process_frame(DepthJob *job, Run *run)
{
    Plan *plan = job->plan;
    const FrameGroups *groups[MAX_TARGETS];
    if (!depth_job_groups(job, run->initial, groups))
        return false;
    ranges_derive(&plan->geometry);
    const OptimiserFrame frame = {
        .geometry = &plan->geometry,
        .groups = groups,
        .original = &job->depth->frame,
        .initial = &run->initial->frame,
        .texture = job->texture ? &job->texture->frame : NULL,
        .previous = job->clip->done > 1 ? depth_job_result(job, 1) : NULL,
    };
    const FrameFigures figures = optimise_frame(run->optimiser, &frame, depth_job_result(job, 0));
    if (figures.rate_missed && !run->warned)
        warn("frame %d: --rate %g is below the model's least, which is used instead",
             job->clip->frame, rate);
    run->warned |= figures.rate_missed;
    return depth_job_write(job) &&
           (!job->report || report_frame(&run->report, job->clip->frame, figures));
}

bool range_method_run(DepthJob *job, int method, const char *name)
{
    if (!isnan(rate) && !isnan(lambda))
        return fail_usage("--rate finds lambda for add and odc; it cannot go with --lambda");
    if (!depth_job_open(job) || !depth_job_create(job))
        return false;
    const Shape shape = job->depth->format.shape;
    const OptimiserSettings settings = {(Method)method, isnan(lambda) ? default_lambda : lambda,
                                        sigma, rate, job->report != NULL};
    Run run = {.initial = job->recon && method != METHOD_DNOSE ? job->recon : job->depth,
               .optimiser = optimiser_new(clip_pool(job->clip), shape, settings),
               .report = {job->report, .pixels = (double)shape.width * shape.height}};
    /* dnose ignores the decoded depth, whose groups a plan for --recon holds. */
    job->plan->wants_groups = method != METHOD_DNOSE || !job->recon;
    Next next = NEXT_ERROR;
    Buffer head = {0};
    buffer_printf(&head, "{\"method\":\"%s\",\"per_frame\":[", name);
    bool ok = run.optimiser && (!job->report || output_buffer(job->report, &head));
    buffer_free(&head);
    while (ok && (next = depth_job_next(job)) == NEXT_OK)
        ok = process_frame(job, &run);
    optimiser_free(run.optimiser);
    return ok && next == NEXT_END && (!job->report || report_close(&run.report));
}
