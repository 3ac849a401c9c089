/* ddisp: from cameras to a plan of rounded shifts. */
#include "common/command.h"
#include "common/level_map.h"
#include "common/plan_output.h"
#include "formats/camera/camera_file.h"

enum { MAP_ZERO = 32768 }; /* the sample that stands for a shift of 0 */

static const char *map_path;
static bool write_cameras;

static const Option options[] = {
    {"--map", "DEPTH", "write each pixel's shift + 32768 as 16-bit video", .text = &map_path},
    {"--write-cameras", NULL, "write the cameras in our JSON form, not a plan",
     .flag = &write_cameras},
    {0},
};

static int count_targets(const Geometry *geometry)
{
    return geometry->target_count;
}

static int shift_sample(const Geometry *geometry, int target, int level)
{
    return level_is_valid(geometry, level) ? MAP_ZERO + geometry->targets[target].shift[level] : 0;
}

static bool write_record(void *output, Plan *plan, const Record *record)
{
    (void)plan;
    return plan_output_record(output, record);
}

static bool convert_cameras(Sources *sources, const char *output)
{
    const GeometrySettings *geometry = &sources->geometry;
    Rig *rig = &sources->rig;
    options_warn_unused(geometry->cameras ? "--view --target" : "", "with --write-cameras");
    options_warn_unused("--precision --offset --htm --skip --frames", "with --write-cameras");
    if (!rig_read(rig, geometry, NULL))
        return false;
    rig_complete(rig, geometry, NULL);
    if (!rig_drop_faulty(rig))
        return false;
    for (size_t i = 0; geometry->bits && i < rig->count; i++)
        rig->cameras[i].bits = geometry->bits;
    Buffer json = {0};
    cameras_add_json(&json, rig);
    const bool ok = output_whole(output, json.text, json.length);
    buffer_free(&json);
    return ok;
}

static bool write_plan(Sources *sources, const char *path)
{
    Output *output = sources_open_plan(sources) ? plan_output_open(path, sources) : NULL;
    return output && plan_visit_all(sources, write_record, output);
}

static bool run(const CommandLine *line)
{
    const GeometrySettings geometry = geometry_flags();
    if (!cameras_are_given(&geometry))
        return fail_usage(
            "give --cameras FILE, or --parallax, or all of --focal, --baseline, --near and --far");
    if (!map_path)
        video_flags_warn_unused(geometry.parallax);
    if (write_cameras && map_path)
        return fail_usage("give --map or --write-cameras");
    Sources *sources = sources_new();
    const bool ok = map_path ? level_map_run(&(LevelMap){16, count_targets, shift_sample}, sources,
                                             map_path, line->output)
                    : write_cameras ? convert_cameras(sources, line->output)
                                    : write_plan(sources, line->output);
    sources_free(sources);
    return ok;
}

const Command command = {
    .name = "ddisp",
    .usage = "--cameras FILE --view VIEW --target LIST [OPTION]...",
    .summary = "Write a plan: the rounded shift of every depth level, for each target.",
    .options = {options, camera_options, view_options, video_options, container_options,
                chroma_options},
    .run = run};
