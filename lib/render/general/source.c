#include "render/general/source.h"

#include "base/memory.h"

typedef struct {
    PreparedSource *source;
    const SourceImage *image;
} Job;

static void load_texture_row(PreparedSource *source, const Picture *texture, int y)
{
    for (int plane = 0; plane < source->plane_count; plane++) {
        const int shift = plane_shift_y(texture->shape, plane);
        if (y >> shift << shift != y)
            continue;
        picture_get_row(texture, plane, y >> shift, sample_row(&source->planes[plane], y >> shift));
        sample_plane_pad(&source->planes[plane], y >> shift, source->lens.wraps);
    }
}

static void load_band(void *context, Band band)
{
    const Job *job = context;
    PreparedSource *source = job->source;
    const int width = source->lens.width;
    const float step = source->level_step;
    const float farthest = lens_least_nearness(&source->lens);
    uint16_t *levels = allocate(width, sizeof *levels);
    for (int y = band.first; y < band.end; y++) {
        load_texture_row(source, job->image->texture, y);
        picture_get_row(job->image->depth, 0, y, levels);
        float *restrict nearness = float_row(source->depth.channels, y);
        for (int x = 0; x < width; x++)
            nearness[x] = farthest + step * (float)levels[x];
        float_plane_pad(source->depth.channels, y, source->lens.wraps);
        for (int x = 0; source->has_gaps && x < width; x++)
            float_row(&source->depth.known, y)[x] = levels[x] ? 1 : 0;
    }
    free(levels);
}

void source_set(PreparedSource *source, const SourceImage *image, Pool *pool, Pyramid *pyramid)
{
    const Shape shape = image->texture->shape;
    const Lens *lens = &image->lens;
    rays_free(&source->rays);
    source->lens = *lens;
    source->rays = rays_of(lens);
    source->has_gaps = image->zero_invalid;
    source->level_step =
        (float)((lens->nearest - lens->farthest) / ((1 << image->depth->shape.bits) - 1));
    source->luma_unit = ldexpf(1, 8 - shape.bits);
    source->plane_count = plane_count(shape);
    source->depth.count = 1;
    float_plane_size(source->depth.channels, shape.width, shape.height);
    if (source->has_gaps)
        float_plane_size(&source->depth.known, shape.width, shape.height);
    for (int plane = 0; plane < source->plane_count; plane++)
        sample_plane_size(&source->planes[plane], plane_width(shape, plane),
                          plane_height(shape, plane));
    pool_run(pool, shape.height, load_band, &(Job){source, image});
    if (source->has_gaps)
        inpaint(pyramid, pool, &source->depth, 2,
                (float[]){(float)lens->farthest + source->level_step});
}

void source_free(PreparedSource *source)
{
    rays_free(&source->rays);
    layer_free(&source->depth);
    for (int plane = 0; plane < 3; plane++)
        sample_plane_free(&source->planes[plane]);
}
