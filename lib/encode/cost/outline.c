#include "encode/cost/outline.h"

#include <math.h>

#include "base/kernels.h"
#include "base/memory.h"
#include "render/rectified/kernels.h"

void outline_grow(Picture *depth, const Picture *texture, const Geometry *geometry)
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
