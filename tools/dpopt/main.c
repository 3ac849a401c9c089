/* dpopt: rewrites depth video so that it codes smaller. */
#include "common/command.h"
#include "dpopt/job.h"
#include "optimise/choose.h"

static const char *const range_methods[] = {
    [METHOD_DNOSE] = "dnose", [METHOD_ADD] = "add", [METHOD_ODC] = "odc"};

static int method = METHOD_ODC;
static DepthJob given;

static const Option options[] = {
    {"--method", "dnose|add|odc|steer", "how levels are chosen (odc)", .choice = &method},
    {"--texture", "FILE", "the source view's texture", .text = &given.texture_path},
    {"--recon", "FILE", "the depth as a codec decoded it", .text = &given.recon_path},
    {"--report", "FILE", "also write figures as JSON", .text = &given.report_path},
    {0},
};

static bool run(const CommandLine *line)
{
    DepthJob job = given;
    const bool steer = method == COUNT(range_methods);
    if (steer && range_method_flags_given())
        return fail_usage("--lambda, --rate and --sigma do not apply to --method steer");
    if (!steer && steer_method_flags_given())
        return fail_usage("a flag of --method steer was given for %s", range_methods[method]);
    if (method == METHOD_DNOSE)
        options_warn_unused(job.report_path ? "--recon" : "--recon --texture --lambda --sigma",
                            "on what dnose writes");
    job.depth_path = line->count ? line->operands[0] : NULL;
    job.output = line->output;
    job.sources = sources_new();
    const bool ok =
        steer ? steer_method_run(&job) : range_method_run(&job, method, range_methods[method]);
    depth_job_close(&job);
    return ok;
}

const Command command = {
    .name = "dpopt",
    .usage = "[OPTION]... [DEPTH]",
    .summary = "Rewrite depth video so that it codes smaller and renders the same views.",
    .options = {options, range_method_options, steer_method_options, plan_options, camera_options,
                view_options, video_options, video_role_options, container_options, chroma_options},
    .most_operands = 1,
    .run = run};
