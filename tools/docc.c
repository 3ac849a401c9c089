/* docc: adds each frame's occlusion groups to a plan. */
#include <inttypes.h>
#include <string.h>

#include "common/command.h"
#include "common/plan_output.h"
#include "formats/plan/grouper.h"

static const char *mask_path, *report_path;

static const Option options[] = {
    {"--mask", "FILE", "also write a video: 255 hidden, 128 hiding", .text = &mask_path},
    {"--report", "FILE", "also write the share of pixels in groups", .text = &report_path},
    {0},
};

typedef struct {
    Sources *sources;
    Output *output, *report;
    VideoWriter *mask_writer;
    Picture mask;
    Grouper *grouper;
    GroupCounts counts;
    int64_t pixels; /* looked at, once for each target */
} Run;

/* Groups that the plan already has make way for the new ones. */
static bool pass_on(void *context, Plan *plan, const Record *record)
{
    const Run *run = context;
    Output *output = run->output;
    (void)plan;
    if (record->kind != RECORD_GEOMETRY)
        return record->kind == RECORD_GROUPS || plan_output_record(output, record);
    int span[2];
    Buffer member = {0};
    selected_frames(&run->sources->clip.settings, span);
    buffer_printf(&member, "\"grouped\":[%d,%d]", span[0], span[1]);
    const bool ok = plan_output_amended(output, record, "grouped", &member);
    buffer_free(&member);
    return ok;
}

static bool prepare(Run *run, const CommandLine *line)
{
    Sources *sources = run->sources;
    if (!sources_open_one(sources, line->count ? line->operands[0] : NULL, NULL) ||
        !(run->output = plan_output_open(line->output, sources)))
        return false;
    const Shape shape = sources->at->depth->format.shape;
    sources->at->planning.plan->visit = pass_on;
    sources->at->planning.plan->context = run;
    run->grouper = grouper_new(clip_pool(&sources->clip), shape);
    if (mask_path) {
        run->mask = picture_new((Shape){shape.width, shape.height, 8, CHROMA_400});
        if (!(run->mask_writer =
                  clip_create_map(&sources->clip, mask_path, sources->at->depth, run->mask.shape)))
            return false;
    }
    return !report_path || (run->report = output_open(report_path, NULL));
}

static bool group_frame(Run *run)
{
    const Geometry *geometry = &run->sources->at->planning.plan->geometry;
    const Picture *depth = &run->sources->at->depth->frame;
    Picture *mask = mask_path ? &run->mask : NULL;
    if (run->mask.data)
        memset(run->mask.data, 0, frame_bytes(run->mask.shape));
    for (int t = 0; t < geometry->target_count; t++) {
        group_counts_add(&run->counts,
                         grouper_find(run->grouper, geometry, &geometry->targets[t], depth, mask));
        run->pixels += (int64_t)depth->shape.width * depth->shape.height;
        if (!grouper_write(run->grouper, run->sources->clip.frame, run->output))
            return false;
    }
    return !mask || video_write(run->mask_writer, mask);
}

static bool write_report(const Run *run)
{
    const GroupCounts counts = run->counts;
    Buffer text = {0};
    buffer_printf(&text, "{\"frames\":%d,\"groups\":%" PRId64 ",\"largest\":%" PRId64,
                  run->sources->clip.done, counts.groups, counts.largest);
    json_add_real(&text, "share", (double)counts.pixels / (double)run->pixels);
    json_add_real(&text, "hidden_share",
                  (double)(counts.pixels - counts.groups) / (double)run->pixels);
    buffer_printf(&text, "}\n");
    return output_and_free(run->report, &text);
}

static bool run_command(const CommandLine *line)
{
    Run run = {.sources = sources_new()};
    options_warn_unused(mask_path ? "" : "--container --chroma --fps", "without --mask");
    Next next = NEXT_ERROR;
    bool ok = prepare(&run, line);
    while (ok && (next = sources_next(run.sources)) == NEXT_OK)
        ok = group_frame(&run);
    ok = ok && next == NEXT_END && (!run.report || write_report(&run)) &&
         clip_finish(&run.sources->clip);
    grouper_free(run.grouper);
    picture_free(&run.mask);
    sources_free(run.sources);
    return ok;
}

const Command command = {
    .name = "docc",
    .usage = "[OPTION]... [DEPTH]",
    .summary = "Add to a plan the groups of pixels that land on the same target column.",
    .options = {options, plan_options, camera_options, view_options, video_options,
                container_options, chroma_options},
    .most_operands = 1,
    .run = run_command};
