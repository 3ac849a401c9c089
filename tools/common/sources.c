#include "common/sources.h"

#include "geometry/orbit.h"
#include "mend/softness.h"

Sources *sources_new(void)
{
    Sources *sources = allocate(1, sizeof *sources);
    sources->geometry = geometry_flags();
    sources->clip.settings = video_flags();
    return sources;
}

void sources_free(Sources *sources)
{
    clip_close(&sources->clip);
    for (int i = 0; i < sources->count; i++)
        planning_close(&sources->at[i].planning);
    rig_free(&sources->rig);
    free(sources);
}

/* A view that the file lacks is reported later. */
static bool consult_cameras(Sources *sources, const char *name)
{
    const GeometrySettings *geometry = &sources->geometry;
    const Rig *rig = &sources->rig;
    Clip *clip = &sources->clip;
    View view;
    clip->zero_invalid = geometry->zero_invalid;
    if (!geometry->cameras || geometry->parallax || geometry->plan)
        return true;
    if (!rig->count && !rig_read(&sources->rig, geometry, NULL))
        return false;
    if (!name || !rig_find_view(rig, name, &view))
        return true;
    const Camera *camera = view.rows;
    clip->zero_invalid |= camera->zero_invalid;
    clip->cameras = (CameraScale){true,
                                  camera->near > 0 ? camera->near : 0,
                                  camera->far > 0 ? camera->far : 0,
                                  geometry->bits ? geometry->bits : camera->bits,
                                  {rig->disparities[0], rig->disparities[1]},
                                  rig->whole_unit};
    for (size_t i = 1; i < view.count && camera->near > 0; i++)
        clip->cameras.known &= view.rows[i].near == camera->near && view.rows[i].far == camera->far;
    return true;
}

bool sources_add(Sources *sources, SourceNames names)
{
    Source *source = &sources->at[sources->count++];
    source->names = names;
    if (names.depth && !consult_cameras(sources, names.view ? names.view : sources->geometry.view))
        return false;
    return !names.depth || clip_add_view(&sources->clip, names.depth, names.texture, &source->depth,
                                         &source->texture);
}

bool sources_add_view(Sources *sources, SourceNames names)
{
    const Source *source = &sources->at[sources->count];
    sources->clip.any_sizes = true;
    return sources_add(sources, names) && clip_check_texture(source->texture) &&
           clip_same_format(source->texture, sources->at->texture, true);
}

static bool plan_source(Sources *sources, Source *source)
{
    const GeometrySettings *geometry = &sources->geometry;
    const SourceNames *names = &source->names;
    Planning *planning = &source->planning;
    if (!names->plan && sources->rig.count)
        return planning_from_rig(planning, geometry, &sources->rig, names->view,
                                 names->htm ? names->htm : geometry->htm, source->depth);
    planning->plan = plan_open(names->plan ? names->plan : geometry->plan ? geometry->plan : "-");
    return planning->plan;
}

bool sources_plan(Sources *sources)
{
    const GeometrySettings *geometry = &sources->geometry;
    const VideoReader *depth = sources->at->depth;
    if (!sources->at->names.plan && cameras_are_given(geometry)) {
        if (geometry->plan)
            return fail_usage("a plan holds its own geometry, so camera flags cannot go with it");
        if (!sources->rig.count && !rig_read(&sources->rig, geometry, depth))
            return false;
        for (const Source *source = sources->at; source < sources->at + sources->count; source++) {
            View view; /* each video may have a range of its own */
            if (source->names.view && rig_find_view(&sources->rig, source->names.view, &view))
                rig_complete(
                    &(Rig){.cameras = sources->rig.cameras + (view.rows - sources->rig.cameras),
                           .count = view.count},
                    geometry, source->depth);
        }
        rig_complete(&sources->rig, geometry, depth);
    }
    for (Source *source = sources->at; source < sources->at + sources->count; source++) {
        if (source->planning.plan)
            continue;
        if (!plan_source(sources, source))
            return false;
        if (source->depth)
            source->planning.plan->pixels =
                (size_t)source->depth->format.shape.width * source->depth->format.shape.height;
    }
    return true;
}

bool sources_open_one(Sources *sources, const char *depth, const char *texture)
{
    const GeometrySettings *geometry = &sources->geometry;
    depth = depth ? depth : "-";
    if (!strcmp(depth, "-") && !cameras_are_given(geometry) &&
        (!geometry->plan || !strcmp(geometry->plan, "-")))
        return fail_usage("the plan and the depth video cannot both come from standard input; "
                          "name the video, or give --plan");
    return sources_add(sources, (SourceNames){.depth = depth, .texture = texture}) &&
           sources_plan(sources);
}

bool sources_open_plan(Sources *sources)
{
    return sources_add(sources, (SourceNames){0}) && sources_plan(sources);
}

bool sources_find_cameras(Sources *sources)
{
    const Rig *rig = &sources->rig;
    for (Source *source = sources->at; source < sources->at + sources->count; source++) {
        if (!rig_find_view(rig, source->names.view, &source->cameras) ||
            !view_is_sound(source->cameras))
            return fail_at("%s", rig->name);
        const Camera *camera = source->cameras.rows;
        const VideoReader *depth = source->depth;
        const Shape shape = depth->format.shape;
        const int bits = sources->geometry.bits ? sources->geometry.bits : camera->bits;
        if (bits && bits < shape.bits)
            return fail("%s: has %d bits, but view %s has depth of %d; give --bits %d if the top "
                        "level is the near plane",
                        depth->name, shape.bits, camera->view, bits, shape.bits);
        if (camera->size[0] && camera->size[0] != shape.width)
            warn("%s: view %s is %d pixels wide, but %s is %d; it is taken to be scaled", rig->name,
                 camera->view, camera->size[0], depth->name, shape.width);
        warn_of_other_range(depth, camera);
    }
    return true;
}

bool sources_form_row(const Sources *sources, const char *targets)
{
    SetupRequest request = {.precision = 1};
    char *names = copy_string(targets);
    int span[2];
    selected_frames(&sources->clip.settings, span);
    bool row = sources->count <= 2 &&
               clip_same_size(sources->at[sources->count - 1].texture, sources->at->texture) &&
               split_views(names, "--target", request.targets, &request.target_count);
    for (const Source *source = sources->at; row && source < sources->at + sources->count;
         source++) {
        CameraSetup setup;
        const DepthScale scale = source->depth->format.scale;
        request.view = source->names.view;
        row = setup_init(&setup, &sources->rig, &request) &&
              setup_is_rectified(&setup, span, scale.near, scale.far);
    }
    free(names);
    return row;
}

static bool follow_plan(Plan *plan, const Clip *clip, const VideoReader *depth)
{
    Geometry *geometry = &plan->geometry;
    const Shape shape = depth->format.shape;
    if (!plan_seek(plan, clip->frame))
        return false;
    if (depth->format.scale.zero_invalid && !geometry->zero_invalid) {
        geometry->zero_invalid = true;
        ranges_clear(&geometry->ranges);
    }
    if (clip->done == 1 && geometry->width && geometry->width != shape.width)
        warn("%s: view %s is %d pixels wide, but %s is %d; shifts are right only if it was "
             "cropped, not scaled",
             plan->name, geometry->view, geometry->width, depth->name, shape.width);
    return geometry->bits == shape.bits ||
           fail("%s: is for depth of %d bits, but %s has %d; plan with --bits %d", plan->name,
                geometry->bits, depth->name, shape.bits, shape.bits);
}

/* Each video may have a range of its own, which counts where the cameras have none. */
static bool follow_cameras(const Sources *sources, const Source *source, SourceImage *image)
{
    const VideoFormat *format = &source->depth->format;
    const Camera *row;
    if (!view_camera(source->cameras, sources->clip.frame, &row))
        return false;
    Camera camera = *row;
    rig_complete(&(Rig){.cameras = &camera, .count = 1}, &sources->geometry, source->depth);
    if (isnan(camera.near) || isnan(camera.far))
        return fail("view %s has no depth range; give --near and --far", camera.view);
    *image = (SourceImage){.texture = &source->texture->frame,
                           .depth = &source->depth->frame,
                           .zero_invalid = camera.zero_invalid};
    return lens_of(&camera, format->shape.width, format->shape.height, &image->lens);
}

/* Depth that denc has coded for these views is as it should be. */
static void judge_softness(Sources *sources)
{
    const VideoReader *depth = sources->at->depth;
    sources->soft = sources->geometry.parallax && !sources->clip.mends &&
                    edge_width(&depth->frame, depth->format.scale.zero_invalid) >= SOFT_WIDTH;
    if (sources->soft && sources->at->texture && !*depth->format.parallax.text)
        warn("%s: has soft edges, as depth from a network or a phone does, and outlines will fray; "
             "--mend fits them to the texture",
             depth->name);
}

Next sources_next(Sources *sources)
{
    const Next next = clip_next(&sources->clip);
    bool ok = next != NEXT_ERROR;
    if (next == NEXT_OK && sources->clip.done == 1 && sources->suggests_mending)
        judge_softness(sources);
    for (int i = 0; ok && i < sources->count; i++) {
        const Source *source = &sources->at[i];
        Plan *plan = source->planning.plan;
        if (plan)
            ok = next == NEXT_OK ? follow_plan(plan, &sources->clip, source->depth)
                                 : plan_drain(plan);
        else if (source->cameras.rows && next == NEXT_OK)
            ok = follow_cameras(sources, source, &sources->images[i]) ||
                 fail_at("%s", sources->rig.name);
    }
    return ok ? next : NEXT_ERROR;
}

bool sources_check_groups(const Sources *sources)
{
    const Plan *plan = sources->at->planning.plan;
    const VideoReader *depth = sources->at->depth;
    return !plan || !sources->clip.ended || plan->last_group_frame <= sources->clip.frame ||
           fail("%s: has groups for %ld frames, but %s has %d", plan->name,
                plan->last_group_frame + 1L, depth->name, depth->frames);
}

static bool lens_at(const Sources *sources, View view, Lens *lens)
{
    const Camera *camera, *first = sources->at->cameras.rows;
    Shape shape = sources->at->texture->format.shape;
    if (!view_is_sound(view) || !view_camera(view, sources->clip.frame, &camera))
        return false;
    if (camera->size[0]) {
        const double across = first->size[0] ? (double)shape.width / first->size[0] : 1;
        const double down = first->size[1] ? (double)shape.height / first->size[1] : 1;
        shape.width = (int)fmin(round(camera->size[0] * across), 1e9);
        shape.height = (int)fmin(round(camera->size[1] * down), 1e9);
    }
    return (check_size(shape) || fail_at("view %s", camera->view)) &&
           lens_of(camera, shape.width, shape.height, lens);
}

bool sources_target_lens(const Sources *sources, const char *target, Lens *lens)
{
    Place place;
    Lens from, to;
    if (!find_place(&sources->rig, target, &place) || !lens_at(sources, place.from, &from) ||
        !lens_at(sources, place.to, &to))
        return fail_at("%s", sources->rig.name);
    *lens = lens_between(&from, &to, place.part);
    return true;
}

SourceImage image_without_camera(const Sources *sources)
{
    const VideoReader *depth = sources->at->depth;
    return (SourceImage){
        .texture = &sources->at->texture->frame,
        .depth = &depth->frame,
        .lens = lens_without_camera(depth->format.shape.width, depth->format.shape.height),
        .zero_invalid = depth->format.scale.zero_invalid || sources->geometry.zero_invalid};
}
