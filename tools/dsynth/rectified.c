/* dsynth for one or two sources in a rectified row. */
#include "dsynth/synthesis.h"
#include "render/rectified/renderer.h"

/* --htm names one source as the other's other; that one's is then the first. */
static bool plan_sources(const Synthesis *job)
{
    Sources *sources = job->sources;
    const char *htm = sources->geometry.htm;
    for (int i = 0; htm && sources->count == 2 && i < 2; i++)
        if (compare_views(htm, sources->at[i].names.view) == 0)
            sources->at[i].names.htm = sources->at[1 - i].names.view;
    const Planning *first = &sources->at->planning;
    return sources_plan(sources) &&
           (!first->plan->setup || check_target_count(job, first->setup.request.target_count));
}

static bool choose_target(const Synthesis *job, const Plan *plan, int eye, const Target **target)
{
    const Geometry *geometry = &plan->geometry;
    const char *name = plan->setup ? NULL : job->sources->geometry.targets;
    const bool stereo = eye_count(job) == 2;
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

static bool render_eye(Synthesis *job, Renderer *renderer, int eye)
{
    const Sources *sources = job->sources;
    SourceView views[2];
    for (int i = 0; i < sources->count; i++) {
        const Source *source = &sources->at[i];
        const Plan *plan = source->planning.plan;
        views[i] = (SourceView){
            &source->texture->frame,       &source->depth->frame,      &plan->geometry, NULL,
            video_copier(source->texture), video_copier(source->depth)};
        if (!choose_target(job, plan, eye, &views[i].target))
            return false;
        if (compare_views(views[i].target->view, views[0].target->view) != 0)
            return fail("%s: is for target %s, but %s is for %s", plan->name, views[i].target->view,
                        sources->at->planning.plan->name, views[0].target->view);
    }
    render_frame(renderer, views, synthesis_eye(job, eye), synthesis_holes(job));
    return true;
}

bool synthesise_rectified(Synthesis *job)
{
    Sources *sources = job->sources;
    const Shape shape = sources->at->texture->format.shape;
    if (!clip_same_size(sources->at[sources->count - 1].texture, sources->at->texture) ||
        !plan_sources(job) || !synthesis_create(job, shape.width, shape.height))
        return false;
    Renderer *renderer = renderer_new(clip_pool(&sources->clip), shape, sources->count);
    Next next = NEXT_ERROR;
    bool ok = true;
    while (ok && (next = sources_next(sources)) == NEXT_OK)
        ok = render_eye(job, renderer, 0) &&
             (eye_count(job) == 1 || render_eye(job, renderer, 1)) && synthesis_write(job);
    renderer_free(renderer);
    return ok && next == NEXT_END;
}
