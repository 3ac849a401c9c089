#include "denc/inputs.h"

#include <string.h>

#include "common/plan_fit.h"
#include "encode/cost/tones.h"
#include "geometry/ranges.h"

static const char *texture_path, *other_view, *other_texture_path, *other_depth_path,
    *other_decoded_path, *received_path, *other_received_path;

static const char *received_pattern; /* for --sources, with {view} */

const Option encode_source_options[] = {
    {"--texture", "FILE", "the source view's texture", .text = &texture_path},
    {"--coded-texture", "FILE", "that texture as the receiver will have it; sets the QP",
     .text = &received_path},
    {"--other", "VIEW", "the targets' second source: a view of --cameras, or a plan",
     .text = &other_view},
    {"--other-texture", "FILE", "that view's texture", .text = &other_texture_path},
    {"--other-depth", "FILE", "that view's original depth", .text = &other_depth_path},
    {"--other-decoded", "FILE", "that view's depth as the receiver will have it",
     .text = &other_decoded_path},
    {"--other-coded-texture", "FILE", "that view's texture as the receiver will have it",
     .text = &other_received_path},
    {0},
};

static bool check_flags(bool needs_views)
{
    if (!texture_path && (needs_views || other_view || received_path))
        return fail_usage(
            "--texture is needed, since the depth is judged by the views that it renders");
    if (other_view && !(other_texture_path && other_depth_path))
        return fail_usage("--other needs --other-texture and --other-depth");
    if (other_view && (geometry_flags.free_camera || geometry_flags.parallax))
        return fail_usage("%s is for one view on its own, so --other cannot go with it",
                          geometry_flags.free_camera ? "--free" : "--parallax");
    if (!other_view && (other_texture_path || other_depth_path || other_decoded_path))
        return fail_usage("--other-texture, --other-depth and --other-decoded need --other");
    if (other_received_path && !(other_view && received_path))
        return fail_usage("--other-coded-texture needs --other and --coded-texture");
    if (other_view && geometry_flags.cameras && geometry_flags.view &&
        compare_views(other_view, geometry_flags.view) == 0)
        return fail_usage("--other is %s, the view that is being coded; name the second source",
                          other_view);
    return true;
}

static bool open_received(Clip *clip, const char *path, const VideoReader *texture,
                          VideoReader **received)
{
    return !path || (clip_add(clip, path, ROLE_TEXTURE, received) &&
                     clip_same_size(*received, texture) && clip_check_texture(*received));
}

static bool open_other(EncodeSources *sources)
{
    EncodeSource *other = &sources->other;
    Clip *clip = &sources->clip;
    if (!clip_add_view(clip, other_depth_path, other_texture_path, &other->depth,
                       &other->texture) ||
        !clip_check_texture(other->texture) ||
        !open_received(clip, other_received_path, other->texture, &other->received) ||
        (other_decoded_path && !clip_add(clip, other_decoded_path, ROLE_DEPTH, &other->decoded)))
        return false;
    if (geometry_flags.cameras)
        return planning_survey(&other->planning, &sources->own.planning.rig, other_view,
                               geometry_flags.htm ? geometry_flags.view : NULL, other->depth);
    other->planning.plan = plan_open(other_view);
    return other->planning.plan || fail_at("--other, which without --cameras is a plan");
}

/* Without flags, a plan would come on standard input. */
static bool has_geometry(const char *depth)
{
    const GeometryFlags *flags = &geometry_flags;
    if (flags->plan || flags->cameras || flags->baselines || flags->parallax || flags->view ||
        flags->targets)
        return true;
    return texture_path && depth && strcmp(depth, "-") != 0 && standard_input_has_bytes();
}

bool encode_sources_open(EncodeSources *sources, const char *depth, bool needs_views)
{
    EncodeSource *own = &sources->own;
    if (!texture_path && needs_views && depth && check_holds_both(depth))
        texture_path = depth;
    const bool planned = needs_views || has_geometry(depth);
    sources->has_other = other_view;
    sources->has_views = planned && texture_path;
    if (!planned)
        geometry_flags.parallax = "1"; /* any will do */
    return check_flags(needs_views) &&
           planning_open_with_depth(&own->planning, &sources->clip, depth, &own->depth,
                                    texture_path, &own->texture) &&
           (!own->texture || clip_check_texture(own->texture)) &&
           open_received(&sources->clip, received_path, own->texture, &own->received) &&
           (!other_view || open_other(sources));
}

bool encode_sources_list(SourceList *list, const char *depth, const Goal *goal)
{
    const GeometryFlags *flags = &geometry_flags;
    if (flags->view || flags->plan || other_view)
        return fail_usage(
            "--sources names every view, so --view, --plan and --other cannot go with it");
    list->in_one = !texture_path && depth && goal->method != COST_DEPTH;
    if (list->in_one)
        texture_path = depth;
    received_pattern = received_path;
    return (depth || fail_usage("--sources needs the operand DEPTH")) &&
           check_flags(goal->method != COST_DEPTH) && source_list_read(list, texture_path, depth) &&
           check_view_mark(list, received_pattern, "--coded-texture") &&
           sources_can_be_reread(list) && can_be_reread(received_pattern);
}

/* As if the flags had named this source and the other. */
static bool open_row(EncodeSources *sources, const Goal *goal, const SourceList *list, int turn)
{
    const GeometryFlags given = geometry_flags;
    const SourceNames *own = &list->names[turn], *other = &list->names[list->count - 1 - turn];
    const bool paired = list->count == 2 && own->texture;
    geometry_flags.view = own->view;
    geometry_flags.htm = given.htm && list->count == 2 ? other->view : given.htm;
    if (!given.targets) {
        geometry_flags.targets = "0.25,0.5,0.75";
        geometry_flags.between[0] = list->names[0].view;
        geometry_flags.between[1] = list->names[list->count - 1].view;
    }
    texture_path = own->texture;
    other_view = paired ? other->view : NULL;
    other_texture_path = paired ? other->texture : NULL;
    other_depth_path = paired ? other->depth : NULL;
    char *received[] = {name_for_view(received_pattern, own->view),
                        name_for_view(paired ? received_pattern : NULL, other->view)};
    received_path = received[0];
    other_received_path = received[1];
    const bool ok = encode_sources_open(sources, own->depth, goal->method != COST_DEPTH);
    free(received[0]);
    free(received[1]);
    geometry_flags = given;
    return ok;
}

/* Without textures nothing is rendered, and each source is coded on its own. */
static bool open_alone(EncodeSources *sources, const SourceNames *names)
{
    const GeometryFlags given = geometry_flags;
    View view;
    if (!rig_find_view(&sources->rig_planning.rig, names->view, &view))
        return fail_at("%s", sources->rig_planning.rig.name);
    geometry_flags = (GeometryFlags){.precision = -1,
                                     .offset = NAN,
                                     .focal = NAN,
                                     .near = NAN,
                                     .far = NAN,
                                     .convergence = NAN,
                                     .eyes = "1",
                                     .zero_invalid = given.zero_invalid || view.rows->zero_invalid};
    const bool ok = encode_sources_open(sources, names->depth, false);
    geometry_flags = given;
    return ok;
}

bool encode_sources_open_turn(EncodeSources *sources, const Goal *goal, const SourceList *list,
                              int turn, DepthCache *caches)
{
    const GeometryFlags *flags = &geometry_flags;
    const Rig *rig = &sources->rig_planning.rig;
    SourceList near = {0};
    if (!planning_read_bare_rig(&sources->rig_planning, NULL))
        return false;
    if (!list->names->texture)
        return open_alone(sources, &list->names[turn]);
    bool ok = source_list_near(&near, list, turn, rig) &&
              rig_input_open(&sources->rig, &sources->clip, &near);
    const bool row = ok && list->count <= 2 && (flags->targets || list->count == 2) &&
                     !goal->free_camera &&
                     sources_form_row(rig, &near, &sources->rig,
                                      flags->targets ? flags->targets : list->names[1].view);
    ok = ok && (row || rig_input_find(&sources->rig, rig, &near));
    for (int i = 0; i < near.count; i++)
        for (int before = 0; before < turn; before++)
            if (strcmp(near.names[i].view, list->names[before].view) == 0)
                sources->handed[i] = &caches[before];
    source_list_free(&near);
    if (row) {
        encode_sources_close(sources);
        *sources = (EncodeSources){.handed = {turn ? caches : NULL}};
        return open_row(sources, goal, list, turn);
    }
    sources->has_views = true;
    char *received = name_for_view(received_pattern, list->names[turn].view);
    ok = ok &&
         open_received(&sources->clip, received, *sources->rig.textures, &sources->own.received);
    free(received);
    options_warn_unused("--precision --offset --htm", "outside a rectified row");
    return ok &&
           ((!goal->lossless && (goal->method == COST_VIEW || goal->method == COST_DEPTH)) ||
            fail_usage("%s needs one or two sources in a rectified row, and with one a --target; "
                       "--max-error holds for any camera",
                       goal->lossless ? "--lossless" : "that --method"));
}

const VideoReader *encode_sources_depth(const EncodeSources *sources)
{
    return sources->rig.count ? sources->rig.depths[0] : sources->own.depth;
}

static bool rig_is_steady(const Rig *rig)
{
    for (size_t i = 1; i < rig->count; i++)
        if (rig->cameras[i].zero_invalid != rig->cameras->zero_invalid)
            return false;
    return true;
}

bool encode_sources_are_steady(EncodeSources *sources, bool *steady)
{
    const Rig *rig = sources->rig.count ? &sources->rig_planning.rig : &sources->own.planning.rig;
    if (!rig->count)
        return plan_is_settled(sources->own.planning.plan, sources->clip.frame, steady);
    *steady = rig_is_steady(rig);
    return true;
}

static bool seek_other(EncodeSources *sources)
{
    if (!planning_seek(&sources->other.planning, &sources->clip, sources->other.depth))
        return false;
    const Plan *own = sources->own.planning.plan, *other = sources->other.planning.plan;
    for (int t = 0; t < own->geometry.target_count; t++)
        if (geometry_find_target(&other->geometry, own->geometry.targets[t].view) < 0)
            return fail("%s: has no target %s, which %s has", other->name,
                        own->geometry.targets[t].view, own->name);
    return true;
}

Next encode_sources_next(EncodeSources *sources)
{
    EncodeSource *own = &sources->own;
    const Next next = clip_next(&sources->clip);
    bool ok = true;
    for (int i = 0; next == NEXT_OK && i < MAX_SOURCES; i++)
        if (sources->handed[i] && !depth_cache_get(sources->handed[i], sources->clip.done - 1))
            return NEXT_ERROR;
    if (sources->rig.count)
        return next != NEXT_OK || rig_input_see(&sources->rig, &sources->clip) ? next : NEXT_ERROR;
    if (next == NEXT_OK)
        ok = planning_seek(&own->planning, &sources->clip, own->depth) &&
             (!sources->has_other || seek_other(sources));
    if (next == NEXT_END)
        ok = plan_fit_end(own->planning.plan, &sources->clip, own->depth) &&
             (!sources->has_other || plan_drain(sources->other.planning.plan));
    if (ok && next == NEXT_OK)
        ranges_derive(&own->planning.plan->geometry);
    return ok ? next : NEXT_ERROR;
}

static SourceFrame frame_of(const EncodeSource *source)
{
    return (SourceFrame){&source->planning.plan->geometry,
                         source->texture ? &source->texture->frame : NULL,
                         &source->depth->frame,
                         source->decoded ? &source->decoded->frame : NULL,
                         source->received ? &source->received->frame : NULL,
                         source->texture ? source->texture->input : NULL,
                         source->depth->input};
}

double encode_sources_texture_error(const EncodeSources *sources)
{
    const VideoReader *texture = sources->rig.count ? *sources->rig.textures : sources->own.texture;
    return tones_error(&texture->frame, &sources->own.received->frame);
}

bool encode_sources_hold(EncodeSources *sources, const Goal *goal, int bits, Scene *scene)
{
    if (sources->rig.count || (goal->free_camera && sources->has_views))
        return encode_sources_hold_anywhere(sources, goal, bits, scene);
    const SourceFrame own = frame_of(&sources->own);
    SourceFrame other = sources->has_other ? frame_of(&sources->other) : own;
    if (sources->handed[0])
        other.decoded = &sources->handed[0]->frame;
    return scene_set(scene, goal, bits, &own, sources->has_other ? &other : NULL) ||
           fail_at("%s: frame %d", sources->own.depth->name, sources->clip.frame);
}

void encode_sources_close(EncodeSources *sources)
{
    target_renderer_free(sources->renderer);
    planning_close(&sources->rig_planning);
    planning_close(&sources->other.planning);
    planning_close(&sources->own.planning);
    clip_close(&sources->clip);
}
