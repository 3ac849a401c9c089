/* dpopt: rewrites depth video so that it codes smaller. */
#include "common/command.h"
#include "dpopt/job.h"
#include "optimise/choose.h"

static const char *const range_methods[] = {
    [METHOD_DNOSE] = "dnose", [METHOD_ADD] = "add", [METHOD_ODC] = "odc"};

static int method = METHOD_ODC;
static DepthJob job;

static const Option options[] = {
    {"--method", "dnose|add|odc|steer", "how levels are chosen (odc)", .choice = &method},
    {"--texture", "FILE", "the source view's texture", .text = &job.texture_path},
    {"--recon", "FILE", "the depth as a codec decoded it", .text = &job.recon_path},
    {"--report", "FILE", "also write figures as JSON", .text = &job.report_path},
    {0},
};

static bool run(char **operands, int count)
{
    const bool steer = method == COUNT(range_methods);
    if (steer && range_method_flags_given())
        return fail_usage("--lambda, --rate and --sigma do not apply to --method steer");
    if (!steer && steer_method_flags_given())
        return fail_usage("a flag of --method steer was given for %s", range_methods[method]);
    if (method == METHOD_DNOSE)
        options_warn_unused(job.report_path ? "--recon" : "--recon --texture --lambda --sigma",
                            "on what dnose writes");
    job.depth_path = count ? operands[0] : NULL;
    const bool ok =
        steer ? steer_method_run(&job) : range_method_run(&job, method, range_methods[method]);
    depth_job_close(&job);
    return ok;
}

int main(int argc, char **argv)
{
    (void)argc;
    static const Option *const tables[] = {
        plan_options, options,       range_method_options, steer_method_options, camera_options,
        view_options, video_options, video_role_options,   container_options,    chroma_options,
        NULL};
    static const Command command = {
        .name = "dpopt",
        .usage = "[OPTION]... [DEPTH]",
        .summary = "Rewrite depth video so that it codes smaller and renders the same views.",
        .options = tables,
        .most_operands = 1,
        .run = run,
    };
    return command_main(&command, argv);
}
