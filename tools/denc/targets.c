/* Which views denc codes for when cameras stand anywhere. */
#include "denc/inputs.h"

#include "base/number.h"
#include "geometry/orbit.h"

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
static bool named_targets(const Sources *sources, int most, Lens *targets, int *count)
{
    const Lens *own = &sources->images->lens;
    const char *names[MAX_TARGETS];
    char *list = copy_string(sources->geometry.targets);
    int named = 0;
    bool ok = split_views(list, "--target", names, &named);
    for (int t = 0; ok && t < named; t++) {
        Lens lens;
        ok = sources_target_lens(sources, names[t], &lens);
        int at = *count < most ? (*count)++ : most;
        for (; ok && at && lens_distance(own, &lens) < lens_distance(own, &targets[at - 1]); at--)
            targets[at] = targets[at - 1];
        if (ok)
            targets[at] = lens;
    }
    free(list);
    return ok;
}

static bool rig_targets(const Sources *sources, const Goal *goal, Lens *targets, int *count)
{
    const SourceImage *images = sources->images;
    const int around = goal->free_camera ? MOST_TARGET_VIEWS / 2 : 0;
    if (sources->geometry.targets &&
        !named_targets(sources, MOST_TARGET_VIEWS - around, targets, count))
        return false;
    if (*count)
        *count += targets_around(images, lens_distance(&images->lens, &targets[*count - 1]), around,
                                 targets + *count);
    else if (sources->count > 1)
        *count = targets_among(images, sources->count, targets);
    else
        *count =
            targets_around(images, distance_for(&images->lens, USUAL_PARALLAX * images->lens.width),
                           MOST_TARGET_VIEWS, targets);
    return true;
}

bool inputs_hold_anywhere(Inputs *inputs, const Goal *goal, int bits, Scene *scene)
{
    Sources *sources = inputs->sources;
    SourceImage *images = sources->images;
    Lens targets[MOST_TARGET_VIEWS + 1];
    int count = 0;
    if (!stand_anywhere(inputs)) {
        const Geometry *geometry = &sources->at->planning.plan->geometry;
        *images = image_without_camera(sources);
        images->zero_invalid |= geometry->zero_invalid;
        count = targets_around(images, distance_for(&images->lens, widest_parallax(geometry)),
                               MOST_TARGET_VIEWS, targets);
    } else if (!rig_targets(sources, goal, targets, &count)) {
        return false;
    }
    for (int i = 0; i < sources->count; i++)
        images[i].decoded = inputs->earlier[i] ? &inputs->earlier[i]->frame : NULL;
    if (!inputs->renderer)
        inputs->renderer = target_renderer_new(clip_pool(&sources->clip));
    scene_set_anywhere(scene, goal, bits, inputs->renderer, images, sources->count, targets, count);
    return true;
}
