/* dsynth: renders a view from one or two others. */
#include "cli/command.h"
#include "cli/planning.h"
#include "render/renderer.h"
#include "render/stereo.h"

static const char *holes_path;
static int stereo = -1;

static const Option options[] = {
    {"--stereo", "sbs|tb|anaglyph", "both eyes in one picture", .choice = &stereo},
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
    Picture eyes[2], holes;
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
           (source->planning.survey.request.target_count == (stereo < 0 ? 1 : 2) ||
            fail_usage("--target is \"%s\", expected %s", geometry_flags.targets,
                       stereo < 0 ? "one view" : "the left and the right eye"));
}

static bool open_sources(Run *run, char **operands)
{
    for (size_t i = 0; i < (size_t)run->count; i++) {
        Source *source = &run->sources[i];
        char **triple = operands + 3 * i;
        if (!clip_add_view(&run->clip, triple[2], triple[1], &source->depth, &source->texture) ||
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
    const VideoReader *texture = run->sources[0].texture;
    const Shape shape = texture->format.shape;
    VideoFormat form = texture->format;
    form.shape = stereo < 0 ? shape : stereo_shape(shape, stereo);
    if (!check_size(form.shape))
        return fail_at("both eyes of %s", texture->name);
    run->renderer = renderer_new(clip_pool(&run->clip), shape, run->count);
    for (int i = 0; i < 2; i++) {
        run->views[i] = picture_new(form.shape);
        if (stereo >= 0)
            run->eyes[i] = picture_new(shape);
    }
    if (holes_path)
        run->holes = picture_new((Shape){shape.width, shape.height, 8, CHROMA_400});
    return (run->view_writer =
                clip_create(&run->clip, output_path, NULL, texture, form, ROLE_TEXTURE)) &&
           (!holes_path || (run->holes_writer = clip_create_map(&run->clip, holes_path, texture,
                                                                run->holes.shape)));
}

static bool choose_target(const Plan *plan, int eye, const Target **target)
{
    const Geometry *geometry = &plan->geometry;
    const char *name = plan->survey ? NULL : geometry_flags.targets;
    if (stereo >= 0 && (name || geometry->target_count != 2))
        return fail_usage(
            "--stereo needs a plan with just the left and the right eye, and no --target");
    const int t = name ? geometry_find_target(geometry, name) : eye;
    if (t < 0)
        return fail("%s: has no target %s; its first is %s", plan->name, name,
                    geometry->targets[0].view);
    *target = &geometry->targets[t];
    return name || stereo >= 0 || geometry->target_count == 1 ||
           fail_usage("%s has %d targets; choose one with --target", plan->name,
                      geometry->target_count);
}

static bool render_eye(Run *run, int eye, Picture *view)
{
    SourceView views[2];
    for (int i = 0; i < run->count; i++) {
        const Source *source = &run->sources[i];
        const Plan *plan = source->planning.plan;
        views[i] =
            (SourceView){&source->texture->frame, &source->depth->frame, &plan->geometry, NULL};
        if (!choose_target(plan, eye, &views[i].target))
            return false;
        if (compare_views(views[i].target->view, views[0].target->view) != 0)
            return fail("%s: is for target %s, but %s is for %s", plan->name, views[i].target->view,
                        run->sources[0].planning.plan->name, views[0].target->view);
    }
    render_frame(run->renderer, views, view, holes_path ? &run->holes : NULL);
    return true;
}

static bool render(Run *run)
{
    for (int i = 0; i < run->count; i++)
        if (!planning_seek(&run->sources[i].planning, &run->clip, run->sources[i].depth))
            return false;
    Picture *view = &run->views[run->clip.done % 2];
    if (stereo < 0 ? !render_eye(run, 0, view)
                   : !render_eye(run, 0, &run->eyes[0]) || !render_eye(run, 1, &run->eyes[1]))
        return false;
    if (stereo >= 0)
        stereo_join(view, run->eyes, stereo, run->sources[0].texture->format.colour[2]);
    return video_write_behind(run->view_writer, view, pool_workers(run->clip.pool) > 1) &&
           (!holes_path || video_write(run->holes_writer, &run->holes));
}

static bool check_arguments(int count)
{
    if (stereo >= 0 && holes_path)
        return fail_usage("--holes is for one view, so --stereo cannot go with it");
    if (geometry_flags.parallax)
        return (count == 2 && (geometry_flags.targets || stereo >= 0)) ||
               fail_usage("--parallax needs the operands TEXTURE DEPTH, and --stereo or a --target "
                          "from -1 to 1");
    if (count != 3 && count != 6)
        return fail_usage("%d operands, expected VIEW TEXTURE DEPTH once or twice, or --parallax",
                          count);
    return geometry_flags.cameras || !rounding_is_given() ||
           fail_usage("a plan holds its own geometry; flags other than --target need --cameras");
}

static bool run_command(char **operands, int count)
{
    static char centre[] = "0";
    if (!check_arguments(count))
        return false;
    Run run = {.count = count == 6 ? 2 : 1};
    Next next = NEXT_ERROR;
    char *alone[6] = {centre, operands[0], operands[1]};
    bool ok = open_sources(&run, count == 2 ? alone : operands) && prepare(&run);
    while (ok && (next = clip_next(&run.clip)) == NEXT_OK)
        ok = render(&run);
    for (int i = run.count - 1; i >= 0; i--) {
        ok = ok && next == NEXT_END && plan_drain(run.sources[i].planning.plan);
        planning_close(&run.sources[i].planning);
    }
    ok = ok && clip_finish(&run.clip);
    renderer_free(run.renderer);
    clip_close(&run.clip);
    for (int i = 0; i < 2; i++) {
        picture_free(&run.views[i]);
        picture_free(&run.eyes[i]);
    }
    picture_free(&run.holes);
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
