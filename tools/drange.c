/* drange: adds the allowable ranges to a plan, or looks one up. */
#include "common/command.h"
#include "common/level_map.h"
#include "common/plan_output.h"
#include "geometry/ranges.h"

static const char *map_path;
static int level = -1, error;

static const Option options[] = {
    {"--map", "DEPTH", "write each pixel's lowest level above its highest", .text = &map_path},
    {"--level", "V", "look up the allowable errors of this level", .integer = &level,
     .high = 65535},
    {"--error", "E", "when coding has changed it by E (0)", .integer = &error, .low = -65535,
     .high = 65535},
    {0},
};

static int count_bounds(const Geometry *geometry)
{
    (void)geometry;
    return 2;
}

static int bound(const Geometry *geometry, int upper, int of_level)
{
    const Range range = range_of(&geometry->ranges, of_level);
    return upper ? range.high : range.low;
}

static bool add_ranges(void *output, Plan *plan, const Record *record)
{
    if (record->kind != RECORD_GEOMETRY)
        return plan_output_record(output, record);
    Buffer member = {0};
    ranges_derive(&plan->geometry);
    ranges_add_json(&member, &plan->geometry.ranges);
    const bool ok = plan_output_amended(output, record, "ranges", &member);
    buffer_free(&member);
    return ok;
}

static void add_range(Buffer *text, Range range)
{
    buffer_printf(text, "\"range\":[%d,%d],\"errors\":[%d,%d]", range.low, range.high,
                  range.low - level, range.high - level);
}

static bool look_up(void *output, Plan *plan, const Record *record)
{
    Geometry *geometry = &plan->geometry;
    if (record->kind != RECORD_GEOMETRY)
        return true;
    const int decoded = level + error, top = level_count(geometry) - 1;
    if (level > top || decoded < 0 || decoded > top)
        return fail("%s: has levels 0 to %d, but level %d with error %d is %d", plan->name, top,
                    level, error, decoded);
    ranges_derive(geometry);
    const Range truth = range_of(&geometry->ranges, decoded);
    const Range paper = range_shifted(geometry, level, error);
    Buffer text = {0};
    buffer_printf(&text, "{\"frames\":[%d,%d],\"level\":%d,\"error\":%d,\"decoded\":%d,",
                  geometry->first, geometry->last, level, error, decoded);
    add_range(&text, truth);
    buffer_printf(&text, ",\"paper\":{");
    add_range(&text, paper);
    buffer_printf(&text, ",\"crosses_step\":%s}}\n",
                  paper.low < truth.low || paper.high > truth.high ? "true" : "false");
    return output_and_free(output, &text);
}

static bool read_plan(Sources *sources, const char *path)
{
    video_flags_warn_unused(sources->geometry.parallax);
    options_warn_unused(cameras_are_given(&sources->geometry) ? "" : "--skip --frames",
                        "on a plan without --map");
    if (!sources_open_plan(sources))
        return false;
    sources->at->planning.plan->ignores_ranges = true;
    Output *output = level < 0 ? plan_output_open(path, sources) : output_open(path, NULL);
    return output && plan_visit_all(sources, level < 0 ? add_ranges : look_up, output);
}

static bool run(const CommandLine *line)
{
    if (line->count && geometry_flags().plan)
        return fail_usage("the plan is named twice");
    if (level < 0 ? error != 0 : map_path != NULL)
        return fail_usage("%s", level < 0 ? "--error needs --level" : "give --map or --level");
    Sources *sources = sources_new();
    if (line->count)
        sources->geometry.plan = line->operands[0];
    const bool ok = map_path ? level_map_run(&(LevelMap){0, count_bounds, bound}, sources, map_path,
                                             line->output)
                             : read_plan(sources, line->output);
    sources_free(sources);
    return ok;
}

const Command command = {
    .name = "drange",
    .usage = "[OPTION]... [PLAN]",
    .summary = "Add to a plan the ranges of levels that shift alike for every target.",
    .options = {options, plan_options, camera_options, view_options, video_options,
                container_options, chroma_options},
    .most_operands = 1,
    .run = run};
