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

static bool convert_cameras(void)
{
    Planning planning = {0};
    Buffer json = {0};
    options_warn_unused(geometry_flags.cameras ? "--view --target" : "", "with --write-cameras");
    options_warn_unused("--precision --offset --htm --skip --frames", "with --write-cameras");
    bool ok = planning_read_rig(&planning, NULL) && rig_drop_faulty(&planning.rig);
    for (size_t i = 0; geometry_flags.bits && i < planning.rig.count; i++)
        planning.rig.cameras[i].bits = geometry_flags.bits;
    if (ok)
        cameras_add_json(&json, &planning.rig);
    ok = ok && output_whole(output_path, json.text, json.length);
    buffer_free(&json);
    planning_close(&planning);
    return ok;
}

static bool run(char **operands, int count)
{
    (void)operands;
    (void)count;
    if (!cameras_are_given())
        return fail_usage(
            "give --cameras FILE, or --parallax, or all of --focal, --baseline, --near and --far");
    if (!map_path)
        video_flags_warn_unused(geometry_flags.parallax);
    if (write_cameras)
        return map_path ? fail_usage("give --map or --write-cameras") : convert_cameras();
    if (map_path)
        return level_map_run(&(LevelMap){16, count_targets, shift_sample}, map_path);
    Planning planning = {0};
    Output *output = planning_open(&planning, NULL) ? plan_output_open() : NULL;
    const bool ok = output && plan_visit_all(&planning, write_record, output);
    planning_close(&planning);
    return ok;
}

int main(int argc, char **argv)
{
    (void)argc;
    static const Option *const tables[] = {
        camera_options,    view_options,   options, video_options,
        container_options, chroma_options, NULL};
    static const Command command = {
        .name = "ddisp",
        .usage = "--cameras FILE --view VIEW --target LIST [OPTION]...",
        .summary = "Write a plan: the rounded shift of every depth level, for each target.",
        .options = tables,
        .run = run,
    };
    return command_main(&command, argv);
}
