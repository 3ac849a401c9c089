#include "encode/distortion.h"

#include <math.h>

#include "encode/kernels.h"

/* Where the texture is flat or a pixel hidden, the planned views do not mind its depth, but other
 * views and renderers do. So its position error counts too, a squared pixel as much as a
 * squared luma level, and linearly beyond this. */
enum { KNEE_PIXELS = 4 };

struct Distortion {
    ViewModel *views;
    int width, stride, top, rows, knee;
    double unit; /* from the view model's to ours */
    uint16_t *original;
    float *weights;
};

Distortion *distortion_new(int width)
{
    Distortion *distortion = allocate(1, sizeof *distortion);
    const size_t stride = coded_side(width);
    *distortion = (Distortion){.views = view_model_new(width),
                               .width = width,
                               .stride = (int)stride,
                               .original = allocate(stride * CTU_SIZE, sizeof(uint16_t)),
                               .weights = allocate(stride * CTU_SIZE, sizeof(float))};
    return distortion;
}

void distortion_free(Distortion *distortion)
{
    view_model_free(distortion->views);
    free(distortion->original);
    free(distortion->weights);
    free(distortion);
}

void distortion_load(Distortion *distortion, const Scene *scene, int top)
{
    const double pixels = scene_pixels_a_level(scene);
    const float weight = (float)(pixels * pixels);
    distortion->top = top;
    distortion->rows = min_int(CTU_SIZE, scene->own.depth.shape.height - top);
    distortion->knee = (int)fmin(ceil(KNEE_PIXELS / pixels), 1 << scene->bits);
    distortion->unit = 1.0 / (ERROR_UNIT * scene->target_count);
    for (int y = 0; y < coded_side(distortion->rows); y++) {
        uint16_t *row = distortion->original + (size_t)y * distortion->stride;
        float *weights = distortion->weights + (size_t)y * distortion->stride;
        scene_get_levels(scene, &scene->own, &scene->own.depth,
                         top + min_int(y, distortion->rows - 1), row);
        for (int x = distortion->width; x < distortion->stride; x++)
            row[x] = row[x - 1];
        for (int x = 0; x < distortion->width; x++)
            weights[x] = weight;
    }
    view_model_load(distortion->views, scene, top, distortion->rows);
}

Samples distortion_original(const Distortion *distortion, int x, int y)
{
    return (Samples){distortion->original + (size_t)(y - distortion->top) * distortion->stride + x,
                     distortion->stride};
}

/* Rows that only pad the picture are left out, so the height may be 0 or less. */
static Patch patch_of(const Distortion *distortion, Area area, Samples levels, int first, int step)
{
    const int y = area.y - distortion->top + first;
    return (Patch){levels.at + first * levels.stride,
                   levels.stride,
                   area.x,
                   y,
                   area.width,
                   min_int(area.height - first, distortion->rows - y),
                   step};
}

double distortion_of_rows(const Distortion *distortion, Area area, Samples levels, int first,
                          int step)
{
    const Patch patch = patch_of(distortion, area, levels, first, step);
    if (patch.height <= 0)
        return 0;
    const size_t at = (size_t)patch.y * distortion->stride + patch.x;
    const Drift drift = {distortion->original + at, distortion->weights + at, distortion->stride,
                         distortion->knee};
    return distortion->unit * (double)view_model_try(distortion->views, &patch) +
           encode_kernels()->drift(&drift, &patch);
}

double distortion_of(const Distortion *distortion, Area area, Samples levels)
{
    return distortion_of_rows(distortion, area, levels, 0, 1);
}

void distortion_keep(Distortion *distortion, Area area, Samples levels)
{
    const Patch patch = patch_of(distortion, area, levels, 0, 1);
    if (patch.height > 0)
        view_model_keep(distortion->views, &patch);
}

void distortion_undo(Distortion *distortion, Area area)
{
    distortion_keep(distortion, area, distortion_original(distortion, area.x, area.y));
}

double distortion_view_error(const Distortion *distortion)
{
    return distortion->unit * (double)view_model_error(distortion->views);
}
