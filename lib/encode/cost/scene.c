#include "encode/cost/scene.h"

#include <math.h>
#include <string.h>

#include "base/kernels.h"
#include "base/number.h"
#include "encode/cost/bounds.h"
#include "encode/cost/pixel_costs.h"
#include "geometry/geometry.h"
#include "render/rectified/kernels.h"

static void hold(Picture *held, const Picture *from, Copier copier, bool colour)
{
    if (!from)
        return;
    if (!held->data)
        *held = picture_new_huge(colour ? from->shape : luma_shape(from->shape));
    const size_t bytes = frame_bytes(held->shape);
    if (!copier.copy || !copier.copy(copier.context, held->data, from->data, bytes))
        memcpy(held->data, from->data, bytes);
}

static void hold_pictures(HeldSource *held, const SourceFrame *frame, const Goal *goal)
{
    const bool colour = goal->method == COST_VIEW && !goal->lossless;
    hold(&held->texture, frame->texture, frame->texture_copier, colour);
    hold(&held->received, frame->received, (Copier){0}, colour);
    hold(&held->depth, frame->depth, frame->depth_copier, false);
    hold(&held->decoded, frame->decoded, (Copier){0}, false);
}

/* With one source, nothing covers up the trace that an object leaves on the background beside it.
 * dsynth moves such mixed pixels with the object, so for its two eyes the encoder aims at that
 * outline, as it is for the target with the widest shifts. */
static void outline_grow(Picture *depth, const Picture *texture, const Geometry *geometry)
{
    const Target *widest = geometry->targets;
    for (const Target *target = widest; target < geometry->targets + geometry->target_count;
         target++)
        widest = fabs(target->disparity.scale) > fabs(widest->disparity.scale) ? target : widest;
    Warp warp = {0};
    warp_set(&warp, geometry, widest);
    const int width = depth->shape.width;
    uint16_t *levels, *luma, *codes, *grown,
        *memory = allocate_rows((uint16_t **[]){&levels, &luma, &codes, &grown}, 4, width);
    for (int y = 0; y < depth->shape.height; y++) {
        picture_get_row(depth, 0, y, levels);
        picture_get_padded_row(texture, 0, y, luma, ROW_MARGIN);
        row_kernels()->look_up(codes, levels, warp.code, width);
        render_kernels()->grow_objects(grown, codes, luma, texture->shape.bits, width);
        for (int x = 0; x < width; x++)
            grown[x] = levels[grown[x] == codes[x] ? x : grown[x] == codes[x - 1] ? x - 1 : x + 1];
        picture_put_row(depth, 0, y, grown);
    }
    free(memory);
    warp_free(&warp);
}

/* The view that is closer to the target gives more. */
static int share_of(const Target *own, const Target *other)
{
    const double a = fabs(own->disparity.parallax), b = fabs(other->disparity.parallax);
    return isfinite(b / (a + b)) ? (int)lround(FULL_SHARE * (b / (a + b))) : FULL_SHARE / 2;
}

bool goal_check(const Goal *goal)
{
    if (goal->free_camera && (goal->lossless || goal->method != COST_VIEW))
        return fail_usage(
            "%s holds for sideways moves only, so " SETTING("free") " cannot go with it; " SETTING(
                "max-error") " holds for any camera",
            goal->lossless ? SETTING("lossless") : "that " SETTING("method"));
    if (goal->limited && (goal->lossless || goal->max_error != ANY_ERROR))
        return fail_usage(
            SETTING("coded-range") " limited merges some levels, so %s cannot go with it",
            goal->lossless ? SETTING("lossless") : SETTING("max-error"));
    return check_setting("max-error", goal->max_error, ANY_ERROR, 4095);
}

bool scene_set(Scene *scene, const Goal *goal, int bits, const SourceFrame *own,
               const SourceFrame *other)
{
    scene->goal = *goal;
    scene->bits = bits;
    scene->range = coded_range(bits, goal->limited);
    scene->target_count = own->geometry->target_count;
    scene->has_other = other;
    hold_pictures(&scene->own, own, goal);
    if (other)
        hold_pictures(&scene->other, other, goal);
    for (int t = 0; t < scene->target_count; t++) {
        const Target *target = &own->geometry->targets[t];
        scene->own.lines[t] = shift_line_fit(own->geometry, target, scene->range);
        scene->shares[t] = FULL_SHARE;
        if (!other)
            continue;
        const Target *same =
            &other->geometry->targets[geometry_find_target(other->geometry, target->view)];
        scene->other.lines[t] = shift_line_fit(other->geometry, same, scene->range);
        scene->shares[t] = share_of(target, same);
    }
    if (goal->stereo && goal->method == COST_VIEW && !goal->lossless &&
        goal->max_error == ANY_ERROR)
        outline_grow(&scene->own.depth, own->texture, own->geometry);
    return !goal->lossless || bounds_hold_ranges(scene, own);
}

void scene_set_anywhere(Scene *scene, const Goal *goal, int bits, TargetRenderer *renderer,
                        const SourceImage *images, int count, const Lens *targets, int target_count)
{
    const Lens *lens = &images->lens;
    scene->goal = *goal;
    scene->bits = bits;
    scene->range = coded_range(bits, goal->limited);
    scene->target_count = 1;
    scene->view_count = target_count;
    scene->source_count = count;
    scene->lens = *lens;
    hold(&scene->own.depth, images->depth, (Copier){0}, false);
    quads_make(&scene->quads, images->texture);
    target_views_render(renderer, images, count, targets, target_count, scene->target_views);
    double squares = 0, weights = 0;
    for (int t = 0; t < target_count; t++) {
        const double weight = scene->target_views[t].weight;
        squares += weight * pow(targets[t].focal[0] * lens_distance(lens, &targets[t]), 2);
        weights += weight;
    }
    /* A target may stand absurdly far away, and the costs must stay within what the search can add.
     */
    const double parallax =
        fmin(sqrt(squares / weights) * (lens->nearest - lens->farthest), MAX_DISPARITY);
    scene->own.lines[0] = (ShiftLine){.least = images->zero_invalid ? scene->range.black + 1 : 0,
                                      .pixels = fmax(parallax, 0.1) / scene->range.span};
}

Picture *scene_picture(Scene *scene, int index)
{
    enum { NAMED = SCENE_PICTURES - 2 * MOST_TARGET_VIEWS };
    Picture *const named[NAMED] = {
        &scene->own.texture, &scene->own.depth,     &scene->own.received,   &scene->other.texture,
        &scene->other.depth, &scene->other.decoded, &scene->other.received, &scene->lowest,
        &scene->highest,     &scene->quads};
    if (index < NAMED)
        return named[index];
    TargetView *target_view = &scene->target_views[(index - NAMED) / 2];
    return (index - NAMED) % 2 ? &target_view->errors : &target_view->reference;
}

void scene_free(Scene *scene)
{
    for (int i = 0; i < SCENE_PICTURES; i++)
        picture_free(scene_picture(scene, i));
}

void scene_get_levels(const Scene *scene, const HeldSource *source, const Picture *depth, int y,
                      uint16_t *row)
{
    picture_get_row(depth, 0, y, row);
    if (depth->shape.bits == scene->bits && !scene->goal.limited)
        return;
    const double ratio = (double)scene->range.span / ((1 << depth->shape.bits) - 1);
    const int least = source->lines[0].least > 0;
    for (int x = 0; x < depth->shape.width; x++) /* no level lies within 1e-6 of a half */
        row[x] = (uint16_t)(scene->range.black +
                            max_int((int)(row[x] * ratio + 0.5), min_int(row[x], least)));
}

double scene_pixels_a_level(const Scene *scene)
{
    double sum = 0;
    for (int t = 0; t < scene->target_count; t++)
        sum += scene->own.lines[t].pixels * scene->own.lines[t].pixels;
    return sqrt(sum / scene->target_count);
}
