/* dsynth: renders a view from others. */
#include <math.h>
#include <unistd.h>

#include "common/command.h"
#include "dsynth/synthesis.h"

static Synthesis given = {.stereo = -1};
static bool mend;

static const Option options[] = {
    HEADING("What to render"),
    {"--stereo", "sbs|tb|anaglyph|half-sbs|half-tb", "both eyes in one picture",
     .choice = &given.stereo},
    {"--path", "FILE|orbit|sway", "move the target along a pose trace, or in a loop",
     .text = &given.path},
    {"--quilt", "COLUMNSxROWS", "that many views from -1 to 1 in one picture",
     .text = &given.quilt},
    {"--quilt-size", "WxH", "its size (each view has the texture's)", .text = &given.quilt_size},
    {"--mend", NULL, "fit the depth to its texture first, as dmend does", .flag = &mend},
    {"--holes", "FILE", "also write a video: 255 where no view shows", .text = &given.holes_path},
    {0},
};

/* VIEW TEXTURE DEPTH for each source, or VIEW BOTH for one. */
static bool list_operands(const Synthesis *job, SourceList *list, char **operands, int count)
{
    const GeometrySettings *geometry = &job->sources->geometry;
    const int step =
        count == 2 && check_holds_both(operands[1], job->sources->clip.settings.packed) ? 2 : 3;
    if (count % step)
        return fail_usage(
            "%d operands, expected VIEW TEXTURE DEPTH for each source, or --sources, or --parallax",
            count);
    for (char **words = operands; words < operands + count; words += step)
        list->names[list->count++] = (SourceNames){.view = *words,
                                                   .plan = geometry->cameras ? NULL : *words,
                                                   .texture = words[1],
                                                   .depth = words[step - 1]};
    if (!geometry->cameras && (list->count > 2 || job->path))
        return fail_usage("plans serve one or two sources and a fixed target; give --cameras");
    return geometry->cameras || !rounding_is_given(geometry) ||
           fail_usage("a plan holds its own geometry; flags other than --target need --cameras");
}

static bool list_sources(const Synthesis *job, SourceList *list, char **operands, int count)
{
    const GeometrySettings *geometry = &job->sources->geometry;
    const SourceNames files = {.view = "0", .texture = operands[0], .depth = operands[count - 1]};
    if (sources_flag()) {
        if (count > 2 || !geometry->cameras)
            return fail_usage("--sources needs %s",
                              count > 2 ? "the operands TEXTURE DEPTH" : "--cameras");
        return source_list_expand(list, sources_flag(), files);
    }
    if (!geometry->parallax && (count > 1 || geometry->cameras))
        return list_operands(job, list, operands, count);
    list->names[list->count++] = files;
    return (count <= 2 && (geometry->targets || eye_count(job) == 2 || job->path || job->quilt)) ||
           fail_usage(
               "--parallax needs the operands TEXTURE DEPTH, and --stereo, --path, --quilt or a "
               "--target from -1 to 1");
}

/* A file from denc --pack says what its depth was coded for. */
static bool follow_record(GeometrySettings *geometry, const VideoReader *depth)
{
    const Parallax *record = &depth->format.parallax;
    GeometrySettings coded = no_geometry();
    double asked, most;
    if (!*record->text)
        return geometry->parallax ||
               fail_usage("%s: does not say which views it is for; give --parallax, such as 2.5%%",
                          depth->name);
    coded.parallax = record->text;
    geometry->parallax = geometry->parallax ? geometry->parallax : record->text;
    geometry->convergence =
        isnan(geometry->convergence) ? record->convergence : geometry->convergence;
    if (!parallax_in_pixels(geometry, depth, &asked) || !parallax_in_pixels(&coded, depth, &most))
        return false;
    if (asked > 1.01 * most)
        warn("%s: was coded for a parallax of %s, and a larger one shows its errors", depth->name,
             record->text);
    return true;
}

static bool open_sources(Sources *sources, const SourceList *list, bool in_one)
{
    GeometrySettings *geometry = &sources->geometry;
    for (const SourceNames *names = list->names; names < list->names + list->count; names++)
        if ((in_one && !check_holds_both(names->depth, sources->clip.settings.packed)) ||
            !sources_add_view(sources, *names))
            return false;
    clip_lead(&sources->clip, sources->at->texture);
    if (in_one && !geometry->cameras && !follow_record(geometry, sources->at->depth))
        return false;
    return sources->rig.count || !(geometry->cameras || geometry->parallax) ||
           rig_read(&sources->rig, geometry, sources->at->depth);
}

static bool is_rectified(const Synthesis *job)
{
    const GeometrySettings *geometry = &job->sources->geometry;
    return !job->path && (!geometry->cameras ||
                          (geometry->targets && sources_form_row(job->sources, geometry->targets)));
}

static bool run(const CommandLine *line)
{
    if (given.stereo >= 0 && given.holes_path)
        return fail_usage("--holes is for one view, so --stereo cannot go with it");
    if (given.path && !is_loop_name(given.path) && strcmp(given.path, "-") != 0 &&
        access(given.path, F_OK) != 0)
        return fail_usage("--path is \"%.200s\", expected orbit, sway or the file of a pose trace",
                          given.path);
    options_warn_unused(given.quilt ? "" : "--quilt-size", "without --quilt");
    Synthesis job = given;
    SourceList list = {0};
    job.output = line->output;
    job.sources = sources_new();
    job.sources->geometry.fewer_bits = true;
    job.sources->suggests_mending = true;
    job.sources->clip.mends = mend;
    const bool ok = list_sources(&job, &list, line->operands, line->count) &&
                    open_sources(job.sources, &list, line->count == 1) &&
                    (job.quilt            ? synthesise_quilt
                     : is_rectified(&job) ? synthesise_rectified
                                          : synthesise_general)(&job) &&
                    clip_finish(&job.sources->clip);
    synthesis_close(&job);
    source_list_free(&list);
    return ok;
}

const Command command = {
    .name = "dsynth",
    .usage = "[OPTION]... VIEW TEXTURE DEPTH [VIEW TEXTURE DEPTH]...",
    .summary =
        "Render the target view. VIEW names a camera of --cameras, or else a plan file.\n"
        "With --sources or --parallax, the operands are TEXTURE DEPTH, or one file with both.",
    .options = {options, source_list_options, camera_options, video_options, video_role_options,
                container_options, chroma_options},
    .least_operands = 1,
    .most_operands = 3 * MAX_SOURCES,
    .run = run};
