/* denc: codes depth as HEVC, choosing by the rendered view. */
#include <math.h>

#include "common/command.h"
#include "denc/job.h"

static bool lacks_texture(void)
{
    return fail_usage(
        "--texture is needed, since the depth is judged by the views that it renders");
}

static bool list_rig(SourceList *list, const EncodeSettings *settings, const char *output)
{
    SourceNames patterns = settings->own;
    const bool in_one = !patterns.texture && settings->goal.method != COST_DEPTH;
    patterns.texture = in_one ? patterns.depth : patterns.texture;
    if (!patterns.depth || !settings->geometry.cameras)
        return fail_usage("--sources needs %s", patterns.depth ? "--cameras" : "the operand DEPTH");
    if ((patterns.received && !patterns.texture && !lacks_texture()) ||
        !source_list_expand(list, sources_flag(), patterns))
        return false;
    for (const SourceNames *names = list->names; names < list->names + list->count; names++) {
        const char *files[] = {names->texture, names->depth, names->received};
        for (int i = 0; i < COUNT(files); i++)
            if (files[i] && is_pipe(files[i]))
                return fail_usage("%s: is a pipe, but --sources reads each video more than once",
                                  files[i]);
        if (in_one && !check_holds_both(names->depth, video_flags().packed))
            return false;
    }
    return check_view_mark(list, output, "-o") &&
           check_view_mark(list, settings->decoded, "--decoded") &&
           check_view_mark(list, settings->report, "--report");
}

static bool list_row(SourceList *list, const EncodeSettings *settings)
{
    SourceNames own = settings->own;
    const bool needs_views = settings->goal.method != COST_DEPTH;
    if (!own.texture && needs_views && own.depth &&
        check_holds_both(own.depth, video_flags().packed))
        own.texture = own.depth;
    *list = (SourceList){.count = settings->other.view ? 2 : 1, .names = {own, settings->other}};
    return own.texture || !(needs_views || list->count > 1 || own.received) || lacks_texture();
}

/* Each source of a rig gets an equal part of the bit rate that those before it have left, and hands
 * its decoded depth to those after it. */
static bool code_in_turn(EncodeSettings settings, SourceList *list, const char *output,
                         double *kbits)
{
    DepthCache caches[MAX_SOURCES] = {0};
    const double whole = settings.bitrate;
    const bool rig = sources_flag();
    const int turns = rig ? list->count : 1;
    bool ok = true;
    for (int turn = 0; ok && turn < turns; turn++) {
        const char *view = rig ? list->names[turn].view : "{view}";
        Inputs inputs = {.sources = sources_new()};
        inputs.sources->geometry = settings.geometry;
        inputs.sources->suggests_mending = settings.goal.stereo || settings.goal.free_camera;
        inputs.sources->clip.mends = settings.mend;
        settings.bitrate = whole > 0 ? fmax(whole - *kbits, 1e-6 * whole) / (turns - turn) : 0;
        ok = rig ? inputs_open_rig(&inputs, &settings.goal, list, turn, caches)
                 : inputs_open_row(&inputs, &settings.goal, list);
        const EncodeOutputs outputs = {source_list_name(list, output, view),
                                       source_list_name(list, settings.decoded, view),
                                       source_list_name(list, settings.report, view),
                                       inputs.has_views && turn + 1 < turns ? &caches[turn] : NULL};
        ok = ok && encode_job_run(&settings, &inputs, &outputs, kbits);
        inputs_close(&inputs);
    }
    for (int turn = 0; turn < turns; turn++)
        depth_cache_free(&caches[turn]);
    return ok;
}

static bool run(const CommandLine *line)
{
    EncodeSettings settings;
    SourceList list = {0};
    double kbits = 0;
    if (!encode_flags(line->count ? line->operands[0] : NULL, &settings))
        return false;
    options_warn_unused(settings.decoded ? "" : "--container", "without --decoded");
    const bool ok =
        (sources_flag() ? list_rig(&list, &settings, line->output) : list_row(&list, &settings)) &&
        code_in_turn(settings, &list, line->output, &kbits) && outputs_commit();
    if (!ok)
        outputs_abandon(true); /* while their names are still there */
    source_list_free(&list);
    if (ok && settings.bitrate > 0 && fabs(kbits / settings.bitrate - 1) > 0.05)
        warn("--bitrate %g could not be reached; the stream has %.4g kbit/s", settings.bitrate,
             kbits);
    return ok;
}

const Command command = {
    .name = "denc",
    .usage = "--texture FILE [OPTION]... [DEPTH]",
    .summary = "Code depth video as HEVC, choosing every block by the views that it renders.",
    .options = {encode_options, source_list_options, camera_options, view_options, plan_options,
                video_options, video_role_options, container_options},
    .main_flags =
        " --texture -o --parallax --cameras --sources --target --qp --bitrate --preset --pack ",
    .most_operands = 1,
    .run = run};
