/* denc: codes depth as HEVC, choosing by the rendered view. */
#include <math.h>

#include "common/command.h"
#include "denc/job.h"

static const char *decoded_path, *report_path;
static bool pack;

static const Option options[] = {
    {"--pack", NULL, "also copy the texture's picture and sound into the output", .flag = &pack},
    {"--decoded", "FILE", "also write the depth as a decoder gives it", .text = &decoded_path},
    {"--report", "FILE", "also write each frame's bytes and view error as JSON",
     .text = &report_path},
    {0},
};

static bool code_one(EncodeRequest request, const char *depth, double *kbits)
{
    EncodeSources sources = {0};
    const bool ok =
        encode_sources_open(&sources, depth, request.goal.method != COST_DEPTH) &&
        encode_job_run(request, &sources,
                       &(EncodeOutputs){output_path, decoded_path, report_path, NULL, pack}, kbits);
    encode_sources_close(&sources);
    return ok;
}

/* The names of every source's outputs. */
typedef struct {
    char *names[3 * MAX_SOURCES];
    int count;
} Names;

static const char *name_of(Names *names, const char *name, const char *view)
{
    return names->names[names->count++] = name_for_view(name, view);
}

/* Each source gets an equal part of the bit rate that those before it have left, and hands its
 * decoded depth to those after it. */
static bool code_in_turn(EncodeRequest request, const SourceList *list, Names *names, double *kbits)
{
    DepthCache caches[MAX_SOURCES] = {0};
    const double whole = request.bitrate;
    bool ok = true;
    for (int turn = 0; ok && turn < list->count; turn++) {
        const char *view = list->names[turn].view;
        EncodeSources sources = {0};
        double taken = 0;
        request.bitrate = fmax(whole - *kbits, 1e-6 * whole) / (list->count - turn);
        ok = encode_sources_open_turn(&sources, &request.goal, list, turn, caches);
        const bool hands = sources.has_views && turn + 1 < list->count;
        const EncodeOutputs outputs = {
            name_of(names, output_path, view), name_of(names, decoded_path, view),
            name_of(names, report_path, view), hands ? &caches[turn] : NULL, pack};
        ok = ok && encode_job_run(request, &sources, &outputs, &taken);
        *kbits += taken;
        encode_sources_close(&sources);
    }
    for (int turn = 0; turn < list->count; turn++)
        depth_cache_free(&caches[turn]);
    return ok && outputs_commit();
}

static bool code_rig(EncodeRequest request, const char *depth, double *kbits)
{
    SourceList list = {0};
    Names names = {0};
    const bool ok = encode_sources_list(&list, depth, &request.goal) &&
                    check_view_mark(&list, output_path, "-o") &&
                    check_view_mark(&list, decoded_path, "--decoded") &&
                    check_view_mark(&list, report_path, "--report") &&
                    code_in_turn(request, &list, &names, kbits);
    if (!ok)
        outputs_abandon(true);
    while (names.count)
        free(names.names[--names.count]);
    source_list_free(&list);
    return ok;
}

static bool run_command(char **operands, int count)
{
    EncodeRequest request;
    double kbits = 0;
    options_warn_unused(decoded_path ? "" : "--container", "without --decoded");
    if (!encode_flags_read(&request) ||
        !(sources_are_listed() ? code_rig : code_one)(request, count ? operands[0] : NULL, &kbits))
        return false;
    if (request.bitrate > 0 && fabs(kbits / request.bitrate - 1) > 0.05)
        warn("--bitrate %g could not be reached; the stream has %.4g kbit/s", request.bitrate,
             kbits);
    return true;
}

int main(int argc, char **argv)
{
    (void)argc;
    static const Option *const tables[] = {
        encode_options,      options,       encode_source_options,
        source_list_options, plan_options,  camera_options,
        view_options,        video_options, video_role_options,
        container_options,   NULL};
    static const Command command = {
        .name = "denc",
        .usage = "--texture FILE [OPTION]... [DEPTH]",
        .summary = "Code depth video as HEVC, choosing every block by the views that it renders.",
        .options = tables,
        .most_operands = 1,
        .run = run_command,
    };
    return command_main(&command, argv);
}
