/* dsynth: renders a view from others. */
#include "common/command.h"
#include "dsynth/synthesis.h"

static bool list_sources(SourceList *list, char **operands, int count)
{
    const GeometryFlags *flags = &geometry_flags;
    list->in_one = count == 1;
    if (sources_are_listed())
        return count <= 2 ? source_list_read(list, operands[0], operands[count - 1])
                          : fail_usage("--sources needs the operands TEXTURE DEPTH");
    if (flags->parallax) {
        source_list_add(list, "0", operands[0], operands[count - 1]);
        return (count <= 2 && (flags->targets || synthesis_eyes() == 2 || path_is_given())) ||
               fail_usage("--parallax needs the operands TEXTURE DEPTH, and --stereo, --path or a "
                          "--target from -1 to 1");
    }
    if (count == 2 && check_holds_both(operands[1])) {
        source_list_add(list, operands[0], operands[1], operands[1]);
        count = 0;
    }
    if (count % 3)
        return fail_usage("%d operands, expected VIEW TEXTURE DEPTH for each source, or --sources, "
                          "or --parallax",
                          count);
    for (char **triple = operands; triple < operands + count; triple += 3)
        source_list_add(list, triple[0], triple[1], triple[2]);
    if (!flags->cameras && (count > 6 || path_is_given()))
        return fail_usage("plans serve one or two sources and a fixed target; give --cameras");
    return flags->cameras || !rounding_is_given() ||
           fail_usage("a plan holds its own geometry; flags other than --target need --cameras");
}

static bool takes_rows(const Synthesis *job)
{
    const GeometryFlags *flags = &geometry_flags;
    const RigInput *input = &job->input;
    if (path_is_given() || input->count > 2)
        return false;
    if (!flags->cameras)
        return true;
    return flags->targets &&
           sources_form_row(&job->planning.rig, &job->list, input, flags->targets);
}

static bool run(char **operands, int count)
{
    GeometryFlags *flags = &geometry_flags;
    Synthesis job = {0};
    flags->fewer_bits = true;
    bool ok = synthesis_check_flags() && list_sources(&job.list, operands, count) &&
              rig_input_open(&job.input, &job.clip, &job.list);
    const char *targets = flags->targets;
    if (ok && (flags->cameras || flags->parallax))
        ok = planning_read_bare_rig(&job.planning, job.input.depths[0]);
    if (ok && takes_rows(&job)) {
        planning_complete_rig(&job.planning, job.input.depths[0]);
        ok = synthesise_rows(&job);
    } else if (ok) {
        flags->targets = targets;
        ok = synthesise_freely(&job);
    }
    ok = ok && clip_finish(&job.clip);
    synthesis_close(&job);
    return ok;
}

int main(int argc, char **argv)
{
    (void)argc;
    static const Option *const tables[] = {
        camera_options,    source_list_options, path_options,
        synthesis_options, video_options,       video_role_options,
        container_options, chroma_options,      NULL};
    static const Command command = {
        .name = "dsynth",
        .usage = "[OPTION]... VIEW TEXTURE DEPTH [VIEW TEXTURE DEPTH]...",
        .summary =
            "Render the target view. VIEW names a camera of --cameras, or else a plan file.\n"
            "With --sources or --parallax, the operands are TEXTURE DEPTH, or one file with both.",
        .options = tables,
        .least_operands = 1,
        .most_operands = 3 * MAX_SOURCES,
        .run = run,
    };
    return command_main(&command, argv);
}
