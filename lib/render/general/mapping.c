#include "render/general/mapping.h"

#include "base/memory.h"

Rays rays_of(const Lens *lens)
{
    const size_t across = (size_t)lens->width + 1, rows = (size_t)lens->height + 1;
    float *memory = allocate(2 * (across + rows), sizeof *memory);
    const Rays rays = {memory, memory + across, memory + 2 * across, memory + 2 * across + rows};
    for (int x = 0; x <= lens->width; x++) {
        const double right = (x - lens->centre[0]) / lens->focal[0];
        rays.right[x] = (float)(lens->panorama ? sin(right) : right);
        rays.ahead[x] = (float)(lens->panorama ? cos(right) : 1);
    }
    for (int y = 0; y <= lens->height; y++) {
        const double down = (y - lens->centre[1]) / lens->focal[1];
        rays.down[y] = (float)(lens->panorama ? sin(down) : down);
        rays.level[y] = (float)(lens->panorama ? cos(down) : 1);
    }
    return rays;
}

void rays_free(Rays *rays)
{
    free(rays->right);
    rays->right = NULL;
}

Mapping mapping_of(const Lens *from, const Rays *rays, const Lens *to)
{
    Mapping mapping = {.focal = {(float)to->focal[0], (float)to->focal[1]},
                       .centre = {(float)to->centre[0], (float)to->centre[1]},
                       .panorama = to->panorama,
                       .rays = rays,
                       .from = from->warp,
                       .to = to->warp};
    for (int row = 0; row < 3; row++) {
        double sums[4] = {0};
        for (int i = 0; i < 3; i++) {
            for (int column = 0; column < 3; column++)
                sums[column] += to->rotation[3 * row + i] * from->rotation[3 * column + i];
            sums[3] += to->rotation[3 * row + i] * (from->position[i] - to->position[i]);
        }
        for (int column = 0; column < 3; column++)
            mapping.rotation[3 * row + column] = (float)sums[column];
        mapping.offset[row] = (float)sums[3];
    }
    return mapping;
}
