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
    const Lens *own = &sources->rig.shots->lens;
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
    const Shot *shots = sources->rig.shots;
    const int around = goal->free_camera ? MOST_OUTLOOKS / 2 : 0;
    if (geometry_flags.targets && !named_targets(sources, MOST_OUTLOOKS - around, targets, count))
        return false;
    if (*count)
        *count += targets_around(shots, lens_distance(&shots->lens, &targets[*count - 1]), around,
                                 targets + *count);
    else if (sources->rig.count > 1)
        *count = targets_among(shots, sources->rig.count, targets);
    else
        *count = targets_around(shots, distance_for(&shots->lens, 0.025 * shots->lens.width),
                                MOST_OUTLOOKS, targets);
    return true;
}

bool encode_sources_hold_anywhere(EncodeSources *sources, const Goal *goal, int bits, Scene *scene)
{
    const EncodeSource *own = &sources->own;
    Shot *shots = sources->rig.shots;
    Lens targets[MOST_OUTLOOKS + 1];
    int count = 0;
    if (!sources->rig.count) {
        const Geometry *geometry = &own->planning.plan->geometry;
        *shots = shot_without_camera(own->texture, own->depth);
        shots->zero_invalid |= geometry->zero_invalid;
        count = targets_around(shots, distance_for(&shots->lens, widest_parallax(geometry)),
                               MOST_OUTLOOKS, targets);
    } else if (!rig_targets(sources, goal, targets, &count)) {
        return false;
    }
    for (int i = 0; i < sources->rig.count; i++)
        shots[i].decoded = sources->handed[i] ? &sources->handed[i]->frame : NULL;
    if (!sources->lookout)
        sources->lookout = lookout_new(clip_pool(&sources->clip));
    scene_set_anywhere(scene, goal, bits, sources->lookout, shots, max_int(sources->rig.count, 1),
                       targets, count);
    return true;
}
