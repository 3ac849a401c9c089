/* dsynth: renders a view from one or two others. */
#include "cli/command.h"
#include "cli/planning.h"
#include "render/renderer.h"

static const char *holes_path;

static const Option options[] = {
    {"--holes", "FILE", "also write a video: 255 where no view shows", .text = &holes_path},
    {0},
};

typedef struct {
    Planning planning;
    VideoReader *texture, *depth;
} Source;

typedef struct {
    Source sources[2];
    int count;
    Clip clip;
    Renderer *renderer;
    Picture views[2]; /* in turn, so that one is written while the other is rendered */
    Picture holes;
    VideoWriter *view_writer, *holes_writer;
} Run;

/* `partner` is the other VIEW operand, if there is one. */
static bool open_plan(Run *run, Source *source, const char *view, const char *partner)
{
    if (!geometry_flags.cameras && !geometry_flags.parallax) {
        source->planning.plan = plan_open(view);
        return source->planning.plan;
    }
    const char *htm = geometry_flags.htm;
    if (htm && partner && compare_views(htm, view) == 0)
        htm = partner;
    Planning *first = &run->sources[0].planning;
    return (first != &source->planning || planning_read_rig(first, source->depth)) &&
           planning_survey(&source->planning, &first->rig, view, htm, source->depth) &&
           (source->planning.survey.request.target_count == 1 ||
            fail_usage("--target is \"%s\", expected one view", geometry_flags.targets));
}

static bool open_sources(Run *run, char **operands)
{
    for (size_t i = 0; i < (size_t)run->count; i++) {
        Source *source = &run->sources[i];
        char **triple = operands + 3 * i;
        if (!clip_add(&run->clip, triple[1], ROLE_TEXTURE, &source->texture) ||
            !clip_add(&run->clip, triple[2], ROLE_DEPTH, &source->depth) ||
            !open_plan(run, source, triple[0], run->count == 2 ? operands[3 - 3 * i] : NULL))
            return false;
        if (!clip_check_texture(source->texture) ||
            !clip_same_format(source->texture, run->sources[0].texture, true))
            return false;
    }
    return true;
}

static bool prepare(Run *run)
{
    const VideoReader *texture = run->clip.videos[0];
    const Shape shape = texture->format.shape;
    run->renderer = renderer_new(clip_pool(&run->clip), shape, run->count);
    run->views[0] = picture_new(shape);
    run->views[1] = picture_new(shape);
    if (holes_path)
        run->holes = picture_new((Shape){shape.width, shape.height, 8, CHROMA_400});
    return (run->view_writer = create_like(output_path, NULL, texture, ROLE_TEXTURE)) &&
           (!holes_path || (run->holes_writer = create_map(holes_path, texture, run->holes.shape)));
}

static bool choose_target(const Plan *plan, const Target **target)
{
    const Geometry *geometry = &plan->geometry;
    const char *name = plan->survey ? NULL : geometry_flags.targets;
    const int t = name ? geometry_find_target(geometry, name) : 0;
    if (t < 0)
        return fail("%s: has no target %s; its first is %s", plan->name, name,
                    geometry->targets[0].view);
    *target = &geometry->targets[t];
    return name || geometry->target_count == 1 ||
           fail_usage("%s has %d targets; choose one with --target", plan->name,
                      geometry->target_count);
}

static bool render(Run *run)
{
    SourceView views[2];
    for (int i = 0; i < run->count; i++) {
        Source *source = &run->sources[i];
        const Plan *plan = source->planning.plan;
        views[i] =
            (SourceView){&source->texture->frame, &source->depth->frame, &plan->geometry, NULL};
        if (!planning_seek(&source->planning, &run->clip, source->depth) ||
            !choose_target(plan, &views[i].target))
            return false;
        if (compare_views(views[i].target->view, views[0].target->view) != 0)
            return fail("%s: is for target %s, but %s is for %s", plan->name, views[i].target->view,
                        run->sources[0].planning.plan->name, views[0].target->view);
    }
    Picture *view = &run->views[run->clip.done % 2];
    render_frame(run->renderer, views, view, holes_path ? &run->holes : NULL);
    return video_write_behind(run->view_writer, view, pool_workers(run->clip.pool) > 1) &&
           (!holes_path || video_write(run->holes_writer, &run->holes));
}

static bool run_command(char **operands, int count)
{
    static char centre[] = "0";
    char *alone[] = {centre, operands[0], operands[1]};
    if (geometry_flags.parallax) {
        if (count != 2 || !geometry_flags.targets)
            return fail_usage(
                "--parallax needs the operands TEXTURE DEPTH, and a --target from -1 to 1");
        operands = alone;
        count = 3;
    }
    if (count != 3 && count != 6)
        return fail_usage("%d operands, expected VIEW TEXTURE DEPTH once or twice", count);
    if (!geometry_flags.cameras && !geometry_flags.parallax && rounding_is_given())
        return fail_usage(
            "a plan holds its own geometry; flags other than --target need --cameras");
    Run run = {.count = count / 3};
    Next next = NEXT_ERROR;
    bool ok = open_sources(&run, operands) && prepare(&run);
    while (ok && (next = clip_next(&run.clip)) == NEXT_OK)
        ok = render(&run);
    ok = ok && next == NEXT_END && video_flush(run.view_writer);
    for (int i = run.count - 1; i >= 0; i--) {
        ok = ok && plan_drain(run.sources[i].planning.plan);
        planning_close(&run.sources[i].planning);
    }
    video_writer_free(run.view_writer);
    video_writer_free(run.holes_writer);
    renderer_free(run.renderer);
    picture_free(&run.views[0]);
    picture_free(&run.views[1]);
    picture_free(&run.holes);
    clip_close(&run.clip);
    return ok;
}

int main(int argc, char **argv)
{
    (void)argc;
    static const Option *const tables[] = {
        camera_options,    options,        video_options, video_role_options,
        container_options, chroma_options, NULL};
    static const Command command = {
        .name = "dsynth",
        .usage = "[OPTION]... VIEW TEXTURE DEPTH [VIEW TEXTURE DEPTH]",
        .summary =
            "Render the target view. VIEW names a camera of --cameras, or else a plan file.\n"
            "With --parallax, the operands are TEXTURE DEPTH.",
        .options = tables,
        .least_operands = 2,
        .most_operands = 6,
        .run = run_command,
    };
    return command_main(&command, argv);
}
