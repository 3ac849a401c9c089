#include "render/general/plane.h"

#include <string.h>

#include "base/memory.h"

static ptrdiff_t lead_of(ptrdiff_t stride)
{
    return PLANE_MARGIN * (stride + 1);
}

void float_plane_free(FloatPlane *plane)
{
    if (plane->at)
        free(plane->at - lead_of(plane->stride));
    *plane = (FloatPlane){0};
}

void sample_plane_free(SamplePlane *plane)
{
    if (plane->at)
        free(plane->at - lead_of(plane->stride));
    *plane = (SamplePlane){0};
}

void float_plane_size(FloatPlane *plane, int width, int height)
{
    if (plane->width == width && plane->height == height)
        return;
    float_plane_free(plane);
    const ptrdiff_t stride = width + 2 * PLANE_MARGIN;
    float *memory = allocate_dense((size_t)stride * (height + 2 * PLANE_MARGIN), sizeof *memory);
    *plane = (FloatPlane){width, height, stride, memory + lead_of(stride)};
}

void sample_plane_size(SamplePlane *plane, int width, int height)
{
    if (plane->width == width && plane->height == height)
        return;
    sample_plane_free(plane);
    const ptrdiff_t stride = width + 2 * PLANE_MARGIN;
    uint16_t *memory = allocate_dense((size_t)stride * (height + 2 * PLANE_MARGIN), sizeof *memory);
    *plane = (SamplePlane){width, height, stride, memory + lead_of(stride)};
}

static inline void pad(char *row, ptrdiff_t size, int width, bool first, bool last, bool wraps)
{
    const ptrdiff_t stride = (width + 2 * PLANE_MARGIN) * size;
    for (int i = 1; i <= PLANE_MARGIN; i++) {
        memcpy(row - i * size, row + (wraps ? width - i : 0) * size, size);
        memcpy(row + (width - 1 + i) * size, row + (wraps ? i - 1 : width - 1) * size, size);
    }
    row -= PLANE_MARGIN * size;
    for (int i = 1; i <= PLANE_MARGIN; i++) {
        if (first)
            memcpy(row - i * stride, row, stride);
        if (last)
            memcpy(row + i * stride, row, stride);
    }
}

void float_plane_pad(const FloatPlane *plane, int y, bool wraps)
{
    pad((char *)float_row(plane, y), sizeof(float), plane->width, !y, y == plane->height - 1,
        wraps);
}

void sample_plane_pad(const SamplePlane *plane, int y, bool wraps)
{
    pad((char *)sample_row(plane, y), sizeof(uint16_t), plane->width, !y, y == plane->height - 1,
        wraps);
}
