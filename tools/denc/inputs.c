#include "denc/inputs.h"

#include "base/number.h"
#include "geometry/ranges.h"

/* The textures and the depth that the receiver has, of the first `count` sources. */
static bool open_received(Sources *sources, int count)
{
    Clip *clip = &sources->clip;
    for (Source *source = sources->at; source < sources->at + count; source++) {
        const SourceNames *names = &source->names;
        if (names->received && !(clip_add(clip, names->received, ROLE_TEXTURE, &source->received) &&
                                 clip_same_size(source->received, source->texture) &&
                                 clip_check_texture(source->received)))
            return false;
        if (names->decoded && !clip_add(clip, names->decoded, ROLE_DEPTH, &source->decoded))
            return false;
    }
    return true;
}

/* Without flags, a plan would come on standard input. */
static bool has_geometry(const GeometrySettings *geometry, const SourceNames *own)
{
    if (geometry->plan || geometry->cameras || geometry->baselines || geometry->parallax ||
        geometry->view || geometry->targets)
        return true;
    return own->texture && own->depth && strcmp(own->depth, "-") != 0 && standard_input_has_bytes();
}

static bool open_other(Sources *sources, SourceNames names)
{
    if (!sources_add(sources, names) || !clip_check_texture(sources->at[1].texture))
        return false;
    return sources_plan(sources) ||
           (names.plan && fail_at("--other, which without --cameras is a plan"));
}

bool inputs_open_row(Inputs *inputs, const Goal *goal, const SourceList *list)
{
    Sources *sources = inputs->sources;
    const SourceNames *own = list->names;
    const bool planned = goal->method != COST_DEPTH || has_geometry(&sources->geometry, own);
    inputs->has_views = planned && own->texture;
    if (!planned)
        sources->geometry.parallax = "1"; /* any will do */
    if (!sources_open_one(sources, own->depth, own->texture) ||
        (own->texture && !clip_check_texture(sources->at->texture)))
        return false;
    sources->at->names.received = own->received;
    return (list->count == 1 || open_other(sources, list->names[1])) &&
           open_received(sources, list->count);
}

/* Without textures nothing is rendered, and all that counts of a camera is whether it has holes. */
static bool open_alone(Inputs *inputs, const Goal *goal, SourceNames names)
{
    Sources *sources = inputs->sources;
    View view;
    if (!rig_find_view(&sources->rig, names.view, &view))
        return fail_at("%s", sources->rig.name);
    const bool zero_invalid = sources->geometry.zero_invalid || view.rows->zero_invalid;
    rig_free(&sources->rig);
    sources->rig = (Rig){0};
    sources->geometry = no_geometry();
    sources->geometry.zero_invalid = zero_invalid;
    sources->geometry.eyes = "1";
    return inputs_open_row(inputs, goal, &(SourceList){.count = 1, .names = {names}});
}

/* The source that is coded, and then the few that stand nearest to it. */
static bool open_nearest(Inputs *inputs, const SourceList *list, int turn, DepthCache *caches)
{
    enum { NEAREST = 6 };
    Sources *sources = inputs->sources;
    View views[MAX_SOURCES];
    double squares[MAX_SOURCES] = {0};
    for (int i = 0; i < list->count; i++)
        if (!rig_find_view(&sources->rig, list->names[i].view, &views[i]))
            return fail_at("%s", sources->rig.name);
    for (int i = 0; i < list->count; i++)
        for (int axis = 0; axis < 3; axis++)
            squares[i] += pow(views[i].rows->position[axis] - views[turn].rows->position[axis], 2);
    for (int next = turn; sources->count < min_int(list->count, NEAREST);) {
        inputs->earlier[sources->count] = next < turn ? &caches[next] : NULL;
        if (!sources_add_view(sources, list->names[next]))
            return false;
        squares[next] = INFINITY;
        for (int i = 0; i < list->count; i++)
            next = squares[i] < squares[next] ? i : next;
    }
    return true;
}

/* By default, two sources are coded for the way from the first that was listed to the second. */
static bool plan_row(Sources *sources, const SourceList *list)
{
    GeometrySettings *geometry = &sources->geometry;
    for (int i = 0; geometry->htm && sources->count == 2 && i < 2; i++)
        sources->at[i].names.htm = sources->at[1 - i].names.view;
    if (!geometry->targets) {
        geometry->targets = "0.25,0.5,0.75";
        geometry->between[0] = list->names[0].view;
        geometry->between[1] = list->names[1].view;
    }
    return sources_plan(sources) && open_received(sources, sources->count);
}

static bool place_anywhere(Sources *sources, const Goal *goal)
{
    options_warn_unused("--precision --offset --htm", "outside a rectified row");
    return sources_find_cameras(sources) && open_received(sources, 1) &&
           ((!goal->lossless && (goal->method == COST_VIEW || goal->method == COST_DEPTH)) ||
            fail_usage("%s needs one or two sources in a rectified row, and with one a --target; "
                       "--max-error holds for any camera",
                       goal->lossless ? "--lossless" : "that --method"));
}

bool inputs_open_rig(Inputs *inputs, const Goal *goal, const SourceList *list, int turn,
                     DepthCache *caches)
{
    Sources *sources = inputs->sources;
    if (!rig_read(&sources->rig, &sources->geometry, NULL))
        return false;
    if (!list->names->texture)
        return open_alone(inputs, goal, list->names[turn]);
    if (!open_nearest(inputs, list, turn, caches))
        return false;
    inputs->has_views = true;
    const char *targets =
        sources->geometry.targets ? sources->geometry.targets : list->names[1].view;
    const bool row = !goal->free_camera && targets && sources_form_row(sources, targets);
    return row ? plan_row(sources, list) : place_anywhere(sources, goal);
}

void inputs_close(Inputs *inputs)
{
    target_renderer_free(inputs->renderer);
    sources_free(inputs->sources);
}

static bool check_targets(const Plan *own, const Plan *other)
{
    for (int t = 0; t < own->geometry.target_count; t++)
        if (geometry_find_target(&other->geometry, own->geometry.targets[t].view) < 0)
            return fail("%s: has no target %s, which %s has", other->name,
                        own->geometry.targets[t].view, own->name);
    return true;
}

Next inputs_next(Inputs *inputs)
{
    Sources *sources = inputs->sources;
    const Next next = sources_next(sources);
    if (next != NEXT_OK)
        return next == NEXT_END && sources_check_groups(sources) ? NEXT_END : NEXT_ERROR;
    for (int i = 0; i < sources->count; i++)
        if (inputs->earlier[i] && !depth_cache_get(inputs->earlier[i], sources->clip.done - 1))
            return NEXT_ERROR;
    Plan *own = sources->at[0].planning.plan, *other = sources->at[1].planning.plan;
    if (own)
        ranges_derive(&own->geometry);
    return !own || !other || check_targets(own, other) ? NEXT_OK : NEXT_ERROR;
}

bool inputs_are_steady(Inputs *inputs, bool *steady)
{
    const Sources *sources = inputs->sources;
    const Rig *rig = &sources->rig;
    if (!rig->count)
        return plan_is_settled(sources->at->planning.plan, sources->clip.frame, steady);
    *steady = true;
    for (size_t i = 1; i < rig->count; i++)
        *steady &= rig->cameras[i].zero_invalid == rig->cameras->zero_invalid;
    return true;
}

static SourceFrame frame_of(const Inputs *inputs, int i)
{
    const Source *source = &inputs->sources->at[i];
    return (SourceFrame){&source->planning.plan->geometry,
                         video_frame(source->texture),
                         &source->depth->frame,
                         inputs->earlier[i] ? &inputs->earlier[i]->frame
                                            : video_frame(source->decoded),
                         video_frame(source->received),
                         video_copier(source->texture),
                         video_copier(source->depth)};
}

bool inputs_hold(Inputs *inputs, const Goal *goal, int bits, Scene *scene)
{
    const Sources *sources = inputs->sources;
    if (stand_anywhere(inputs) || (goal->free_camera && inputs->has_views))
        return inputs_hold_anywhere(inputs, goal, bits, scene);
    const SourceFrame own = frame_of(inputs, 0), other = frame_of(inputs, sources->count - 1);
    return scene_set(scene, goal, bits, &own, sources->count > 1 ? &other : NULL) ||
           fail_at("%s: frame %d", sources->at->depth->name, sources->clip.frame);
}
