/* dsynth for one or two sources in a rectified row. */
#include <assert.h>

#include "dsynth/synthesis.h"
#include "render/rectified/renderer.h"

typedef struct {
    Synthesis *job;
    Planning plannings[2];
    Renderer *renderer;
} Rows;

static bool open_plan(Rows *rows, int i)
{
    const Synthesis *job = rows->job;
    Planning *planning = &rows->plannings[i];
    const char *view = job->list.names[i].view, *htm = geometry_flags.htm;
    if (!job->planning.rig.count) {
        planning->plan = plan_open(view);
        return planning->plan;
    }
    if (htm && job->list.count == 2 && compare_views(htm, view) == 0)
        htm = job->list.names[1 - i].view;
    return planning_survey(planning, &job->planning.rig, view, htm, job->input.depths[i]) &&
           check_target_count(planning->survey.request.target_count);
}

static bool choose_target(const Plan *plan, int eye, const Target **target)
{
    const Geometry *geometry = &plan->geometry;
    const char *name = plan->setup ? NULL : geometry_flags.targets;
    const bool stereo = synthesis_eyes() == 2;
    if (stereo && (name || geometry->target_count != 2))
        return fail_usage(
            "--stereo needs a plan with just the left and the right eye, and no --target");
    const int t = name ? geometry_find_target(geometry, name) : eye;
    if (t < 0)
        return fail("%s: has no target %s; its first is %s", plan->name, name,
                    geometry->targets[0].view);
    *target = &geometry->targets[t];
    return name || stereo || geometry->target_count == 1 ||
           fail_usage("%s has %d targets; choose one with --target", plan->name,
                      geometry->target_count);
}

/* The reader checks the samples of other bit depths, so their pages are at hand already. */
static const Input *untouched_input(const VideoReader *video)
{
    return video->laid.bits == 8 || video->laid.bits == 16 ? video->input : NULL;
}

static bool render_eye(Rows *rows, int eye)
{
    const RigInput *input = &rows->job->input;
    SourceView views[2];
    for (int i = 0; i < input->count; i++) {
        const Plan *plan = rows->plannings[i].plan;
        assert(plan && rows->plannings[0].plan);
        views[i] = (SourceView){&input->textures[i]->frame,
                                &input->depths[i]->frame,
                                &plan->geometry,
                                NULL,
                                untouched_input(input->textures[i]),
                                untouched_input(input->depths[i])};
        if (!choose_target(plan, eye, &views[i].target))
            return false;
        if (compare_views(views[i].target->view, views[0].target->view) != 0)
            return fail("%s: is for target %s, but %s is for %s", plan->name, views[i].target->view,
                        rows->plannings[0].plan->name, views[0].target->view);
    }
    render_frame(rows->renderer, views, synthesis_eye(rows->job, eye), synthesis_holes(rows->job));
    return true;
}

static bool render(Rows *rows)
{
    Synthesis *job = rows->job;
    for (int i = 0; i < job->input.count; i++)
        if (!planning_seek(&rows->plannings[i], &job->clip, job->input.depths[i]))
            return false;
    for (int eye = 0; eye < synthesis_eyes(); eye++)
        if (!render_eye(rows, eye))
            return false;
    return synthesis_write(job);
}

bool synthesise_rows(Synthesis *job)
{
    Rows rows = {.job = job};
    const int count = job->input.count;
    const Shape shape = job->input.textures[0]->format.shape;
    Next next = NEXT_ERROR;
    bool ok = clip_same_size(job->input.textures[count - 1], job->input.textures[0]) &&
              open_plan(&rows, 0) && (count == 1 || open_plan(&rows, 1)) &&
              synthesis_create(job, shape.width, shape.height);
    if (ok)
        rows.renderer = renderer_new(clip_pool(&job->clip), shape, count);
    while (ok && (next = clip_next(&job->clip)) == NEXT_OK)
        ok = render(&rows);
    for (int i = count - 1; i >= 0; i--) {
        ok = ok && next == NEXT_END && plan_drain(rows.plannings[i].plan);
        planning_close(&rows.plannings[i]);
    }
    renderer_free(rows.renderer);
    return ok;
}
