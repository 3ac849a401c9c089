/* Which views denc codes for when cameras stand anywhere. */
#include "denc/inputs.h"

#include "base/number.h"

/* How far a camera moves for the nearest level to shift this many pixels against the farthest. */
static double distance_for(const Lens *lens, double pixels)
{
    return pixels / (lens->focal[0] * (lens->nearest - lens->farthest));
}

static double widest_parallax(const Geometry *geometry)
{
    int widest = 0;
    for (const Target *target = geometry->targets;
         target < geometry->targets + geometry->target_count; target++)
        widest = max_int(widest, abs(target->shift[level_count(geometry) - 1] - target->shift[0]));
    return (double)widest / geometry->precision;
}

/* Of more than `most`, those nearest to the coded source count. */
static bool named_targets(const EncodeSources *sources, int most, Lens *targets, int *count)
{
    const Lens *own = &sources->rig.images->lens;
    const char *names[MAX_TARGETS];
    char *list = copy_string(geometry_flags.targets);
    int named = 0;
    bool ok = split_views(list, "--target", names, &named);
    for (int t = 0; ok && t < named; t++) {
        Lens lens;
        ok = rig_input_target(&sources->rig, names[t], sources->clip.frame, &lens);
        int at = *count < most ? (*count)++ : most;
        for (; ok && at && lens_distance(own, &lens) < lens_distance(own, &targets[at - 1]); at--)
            targets[at] = targets[at - 1];
        if (ok)
            targets[at] = lens;
    }
    free(list);
    return ok;
}

static bool rig_targets(const EncodeSources *sources, const Goal *goal, Lens *targets, int *count)
{
    const SourceImage *images = sources->rig.images;
    const int around = goal->free_camera ? MOST_TARGET_VIEWS / 2 : 0;
    if (geometry_flags.targets &&
        !named_targets(sources, MOST_TARGET_VIEWS - around, targets, count))
        return false;
    if (*count)
        *count += targets_around(images, lens_distance(&images->lens, &targets[*count - 1]), around,
                                 targets + *count);
    else if (sources->rig.count > 1)
        *count = targets_among(images, sources->rig.count, targets);
    else
        *count = targets_around(images, distance_for(&images->lens, 0.025 * images->lens.width),
                                MOST_TARGET_VIEWS, targets);
    return true;
}

bool encode_sources_hold_anywhere(EncodeSources *sources, const Goal *goal, int bits, Scene *scene)
{
    const EncodeSource *own = &sources->own;
    SourceImage *images = sources->rig.images;
    Lens targets[MOST_TARGET_VIEWS + 1];
    int count = 0;
    if (!sources->rig.count) {
        const Geometry *geometry = &own->planning.plan->geometry;
        *images = image_without_camera(own->texture, own->depth);
        images->zero_invalid |= geometry->zero_invalid;
        count = targets_around(images, distance_for(&images->lens, widest_parallax(geometry)),
                               MOST_TARGET_VIEWS, targets);
    } else if (!rig_targets(sources, goal, targets, &count)) {
        return false;
    }
    for (int i = 0; i < sources->rig.count; i++)
        images[i].decoded = sources->handed[i] ? &sources->handed[i]->frame : NULL;
    if (!sources->renderer)
        sources->renderer = target_renderer_new(clip_pool(&sources->clip));
    scene_set_anywhere(scene, goal, bits, sources->renderer, images, max_int(sources->rig.count, 1),
                       targets, count);
    return true;
}
