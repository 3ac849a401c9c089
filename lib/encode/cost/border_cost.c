#include "encode/cost/border_cost.h"

enum { AHEAD = 8 /* samples */, LAST = CTU_SIZE - 1 };

static const double bits_a_pixel = 0.11; /* of shift, in one sample */
static const double other_surface = 1.5; /* pixels of shift */

BorderCost border_cost_new(int width)
{
    return (BorderCost){.width = width,
                        .below = allocate(coded_side(width), sizeof(uint16_t)),
                        .right = allocate(coded_side(width), sizeof(uint16_t))};
}

void border_cost_free(BorderCost *border_cost)
{
    free(border_cost->below);
    free(border_cost->right);
}

static uint16_t aim_of(uint16_t own, uint16_t ahead, double pixels)
{
    return abs(ahead - own) * pixels > other_surface ? own : ahead;
}

void border_cost_load(BorderCost *border_cost, const Scene *scene, int top, Samples original,
                      double lambda)
{
    const double pixels = scene_pixels_a_level(scene);
    const int height = scene->own.depth.shape.height, width = border_cost->width;
    border_cost->price = bits_a_pixel * lambda * pixels;
    border_cost->rows = min_int(height - top, CTU_SIZE + 1);
    scene_get_levels(scene, &scene->own, &scene->own.depth, min_int(top + LAST + AHEAD, height - 1),
                     border_cost->below);
    for (int x = 0; x < width; x++)
        border_cost->below[x] =
            aim_of(original.at[LAST * original.stride + x], border_cost->below[x], pixels);
    for (int x = LAST; x + 1 < width; x += CTU_SIZE)
        for (int y = 0; y < CTU_SIZE; y++) {
            const uint16_t *row = original.at + y * original.stride;
            border_cost->right[x - LAST + y] = aim_of(row[x], row[x + AHEAD], pixels);
        }
}

double border_cost_of(const BorderCost *border_cost, const Patch *patch)
{
    const int end = patch->x + patch->width, last = LAST - patch->y;
    int sum = 0;
    if (end % CTU_SIZE == 0 && end < border_cost->width)
        for (int y = 0; y < patch->height; y += patch->step)
            sum += abs(patch->levels[y * patch->stride + patch->width - 1] -
                       border_cost->right[end - CTU_SIZE + patch->y + y]);
    if (border_cost->rows > CTU_SIZE && last < patch->height && last % patch->step == 0)
        for (int x = 0; x < min_int(end, border_cost->width) - patch->x; x++)
            sum += abs(patch->levels[last * patch->stride + x] - border_cost->below[patch->x + x]);
    return border_cost->price * sum;
}
