#include "encode/cost/bounds.h"

#include "base/number.h"
#include "base/picture.h"
#include "geometry/ranges.h"
#include "render/rectified/hidden_range.h"

/* The levels that change no target's view: a pixel's range, or more where it is hidden. */
static void harmless_levels(const Geometry *geometry, const Warp *warps, const uint16_t *levels,
                            int width, Range *ranges)
{
    for (int x = 0; x < width; x++)
        ranges[x] = (Range){0, UINT16_MAX};
    for (int t = 0; t < geometry->target_count; t++)
        hidden_ranges_of_row(&warps[t], geometry, levels, width, ranges);
    for (int x = 0; x < width; x++)
        if (ranges[x].low > ranges[x].high)
            ranges[x] = range_of(&geometry->ranges, levels[x]);
}

/* A coded level between two levels of a range has their shifts, since shifts never turn back. */
static bool code_ranges(const Geometry *geometry, const Range *ranges, Shape shape, uint16_t *low,
                        uint16_t *high)
{
    const unsigned from = level_count(geometry) - 1, to = (1 << shape.bits) - 1;
    for (int x = 0; x < shape.width; x++) {
        low[x] = (uint16_t)((ranges[x].low * to + from - 1) / from);
        high[x] = (uint16_t)(ranges[x].high * to / from);
        if (low[x] > high[x])
            return fail(
                "no level of %d bits shifts as level %d of %d bits does, so the views cannot stay "
                "the same; code more bits, or plan fewer targets or a coarser precision",
                shape.bits, ranges[x].low, geometry->bits);
    }
    return true;
}

bool bounds_hold_ranges(Scene *scene, const SourceFrame *own)
{
    const Geometry *geometry = own->geometry;
    const Shape shape = {own->depth->shape.width, own->depth->shape.height, scene->bits,
                         CHROMA_400};
    if (!scene->lowest.data) {
        scene->lowest = picture_new(shape);
        scene->highest = picture_new(shape);
    }
    Warp warps[MAX_TARGETS] = {0};
    for (int t = 0; t < geometry->target_count; t++)
        warp_set(&warps[t], geometry, &geometry->targets[t]);
    uint16_t *levels, *low, *high,
        *memory = allocate_rows((uint16_t **[]){&levels, &low, &high}, 3, shape.width);
    Range *ranges = allocate(shape.width, sizeof *ranges);
    int *widths = allocate((size_t)1 << scene->bits, sizeof *widths); /* pixels, by high - low */
    bool ok = true;
    for (int y = 0; ok && y < shape.height; y++) {
        picture_get_row(own->depth, 0, y, levels);
        harmless_levels(geometry, warps, levels, shape.width, ranges);
        ok = code_ranges(geometry, ranges, shape, low, high);
        for (int x = 0; ok && x < shape.width; x++)
            widths[high[x] - low[x]]++;
        picture_put_row(&scene->lowest, 0, y, low);
        picture_put_row(&scene->highest, 0, y, high);
    }
    scene->narrowest = 0;
    for (int left = shape.width * shape.height / 10; ok && left >= 0;)
        left -= widths[scene->narrowest++];
    for (int t = 0; t < geometry->target_count; t++)
        warp_free(&warps[t]);
    free(widths);
    free(ranges);
    free(memory);
    return ok;
}

bool bounds_apply(const Scene *scene)
{
    return goal_binds(&scene->goal) || scene->own.lines[0].least;
}

/* Where the original rounds to a level just outside its range, the nearest within counts. */
void bounds_of_row(const Scene *scene, int y, const uint16_t *original, uint16_t *low,
                   uint16_t *high)
{
    const int top = (1 << scene->bits) - 1, least = scene->own.lines[0].least;
    const int error = scene->goal.max_error == ANY_ERROR ? top : scene->goal.max_error;
    const bool lossless = scene->goal.lossless;
    if (lossless) {
        picture_get_row(&scene->lowest, 0, y, low);
        picture_get_row(&scene->highest, 0, y, high);
    }
    for (int x = 0; x < scene->own.depth.shape.width; x++) {
        const bool valid = original[x] >= least;
        const int from = lossless ? low[x]
                         : valid  ? least
                                  : 0,
                  to = lossless ? high[x]
                       : valid  ? top
                                : least - 1;
        low[x] = (uint16_t)clamp_int(original[x] - error, from, to);
        high[x] = (uint16_t)clamp_int(original[x] + error, from, to);
    }
}
