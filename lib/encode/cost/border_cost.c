#include "encode/cost/border_cost.h"

enum { AHEAD = 8 /* samples */, LAST = CTU_SIZE - 1 };

static const double bits_a_pixel = 0.11; /* of shift, in one sample */
static const double other_surface = 1.5; /* pixels of shift */

Foresight foresight_new(int width)
{
    return (Foresight){.width = width,
                       .below = allocate(coded_side(width), sizeof(uint16_t)),
                       .right = allocate(coded_side(width), sizeof(uint16_t))};
}

void foresight_free(Foresight *foresight)
{
    free(foresight->below);
    free(foresight->right);
}

static uint16_t aim_of(uint16_t own, uint16_t ahead, double pixels)
{
    return abs(ahead - own) * pixels > other_surface ? own : ahead;
}

void foresight_load(Foresight *foresight, const Scene *scene, int top, Samples original,
                    double lambda)
{
    const double pixels = scene_pixels_a_level(scene);
    const int height = scene->own.depth.shape.height, width = foresight->width;
    foresight->price = bits_a_pixel * lambda * pixels;
    foresight->rows = min_int(height - top, CTU_SIZE + 1);
    scene_get_levels(scene, &scene->own, &scene->own.depth, min_int(top + LAST + AHEAD, height - 1),
                     foresight->below);
    for (int x = 0; x < width; x++)
        foresight->below[x] =
            aim_of(original.at[LAST * original.stride + x], foresight->below[x], pixels);
    for (int x = LAST; x + 1 < width; x += CTU_SIZE)
        for (int y = 0; y < CTU_SIZE; y++) {
            const uint16_t *row = original.at + y * original.stride;
            foresight->right[x - LAST + y] = aim_of(row[x], row[x + AHEAD], pixels);
        }
}

double foresight_cost(const Foresight *foresight, const Patch *patch)
{
    const int end = patch->x + patch->width, last = LAST - patch->y;
    int sum = 0;
    if (end % CTU_SIZE == 0 && end < foresight->width)
        for (int y = 0; y < patch->height; y += patch->step)
            sum += abs(patch->levels[y * patch->stride + patch->width - 1] -
                       foresight->right[end - CTU_SIZE + patch->y + y]);
    if (foresight->rows > CTU_SIZE && last < patch->height && last % patch->step == 0)
        for (int x = 0; x < min_int(end, foresight->width) - patch->x; x++)
            sum += abs(patch->levels[last * patch->stride + x] - foresight->below[patch->x + x]);
    return foresight->price * sum;
}
