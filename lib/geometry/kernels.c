#include "geometry/kernels.h"

static void land(int16_t *column, const uint16_t *depth, const int16_t *offset, bool zero_invalid,
                 int width)
{
    for (int x = 0; x < width; x++) {
        const int to = x + offset[depth[x]];
        column[x] = (int16_t)(to < 0 || to >= width || (zero_invalid && !depth[x]) ? width : to);
    }
}

const GeometryKernels geometry_plain = {
    .land = land,
};
