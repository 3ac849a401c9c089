#include "frame/renderer.h"

#include "base/memory.h"
#include "core/blend.h"
#include "core/kernels.h"

typedef struct {
    uint16_t *memory;
    uint16_t *source, *codes, *seen[2], *warped[2], *weight, *nearness;
} Scratch;

struct Renderer {
    Pool *pool;
    Shape shape;
    Scratch *scratch;
    Warp warps[2];
    Blend blend;
    const SourceView *views;
    int count;
    Picture *view, *holes;
};

Renderer *renderer_new(Pool *pool, Shape texture)
{
    Renderer *renderer = allocate(1, sizeof *renderer);
    *renderer = (Renderer){
        .pool = pool, .shape = texture, .scratch = allocate(pool_workers(pool), sizeof(Scratch))};
    const size_t stride = texture.width + 2 * ROW_MARGIN;
    for (Scratch *s = renderer->scratch; s < renderer->scratch + pool_workers(pool); s++) {
        uint16_t **rows[] = {&s->source,    &s->codes,     &s->seen[0], &s->seen[1],
                             &s->warped[0], &s->warped[1], &s->weight,  &s->nearness};
        s->memory = allocate(COUNT(rows) * stride, sizeof *s->memory);
        for (int i = 0; i < COUNT(rows); i++)
            *rows[i] = s->memory + i * stride + ROW_MARGIN;
    }
    return renderer;
}

void renderer_free(Renderer *renderer)
{
    if (!renderer)
        return;
    for (int i = 0; i < pool_workers(renderer->pool); i++)
        free(renderer->scratch[i].memory);
    free(renderer->scratch);
    warp_free(&renderer->warps[0]);
    warp_free(&renderer->warps[1]);
    free(renderer);
}

static void render_plane_row(const Renderer *renderer, Scratch *s, int plane, int y)
{
    const Shape shape = renderer->shape;
    const int width = plane_width(shape, plane);
    for (int i = 0; i < renderer->count; i++) {
        picture_get_padded_row(renderer->views[i].texture, plane, y, s->source, ROW_MARGIN);
        warp_texture(&renderer->warps[i], s->seen[i], s->source, plane_shift_x(shape, plane),
                     shape.bits, width, s->warped[i]);
    }
    if (renderer->count == 2)
        kernels()->mix(s->warped[0], s->warped[0], s->warped[1], s->weight, width);
    fill_holes(s->warped[0], renderer->count == 2 ? s->nearness : s->seen[0], width,
               plane ? 1 << (shape.bits - 1) : 0);
    picture_put_row(renderer->view, plane, y, s->warped[0]);
}

static void halve(uint16_t *row, int half_width)
{
    for (size_t x = 0; x < (size_t)half_width; x++)
        row[x] = row[2 * x];
}

static void render_row(const Renderer *renderer, Scratch *s, int y)
{
    const Shape shape = renderer->shape;
    for (int i = 0; i < renderer->count; i++) {
        picture_get_row(renderer->views[i].depth, 0, y, s->source);
        kernels()->look_up(s->codes, s->source, renderer->warps[i].code, shape.width);
        warp_codes(&renderer->warps[i], s->codes, shape.width, s->seen[i]);
    }
    if (renderer->count == 2)
        blend_weights(&renderer->blend, s->seen[0], s->seen[1], shape.width, s->weight,
                      s->nearness);
    if (renderer->holes) {
        const uint16_t *shown = renderer->count == 2 ? s->nearness : s->seen[0];
        uint8_t *mask = picture_row(renderer->holes, 0, y);
        for (int x = 0; x < shape.width; x++)
            mask[x] = shown[x] ? 0 : 255;
    }
    render_plane_row(renderer, s, 0, y);
    if (plane_count(shape) == 1 || (y & plane_shift_y(shape, 1)))
        return;
    uint16_t *const guides[] = {s->seen[0], s->seen[1], s->weight, s->nearness};
    for (int i = 0; plane_shift_x(shape, 1) && i < COUNT(guides); i++)
        halve(guides[i], plane_width(shape, 1));
    for (int plane = 1; plane < 3; plane++)
        render_plane_row(renderer, s, plane, y >> plane_shift_y(shape, 1));
}

static void render_band(void *context, Band band)
{
    const Renderer *renderer = context;
    for (int y = band.first; y < band.end; y++)
        render_row(renderer, &renderer->scratch[band.worker], y);
}

void render_frame(Renderer *renderer, const SourceView *views, int count, Picture *view,
                  Picture *holes)
{
    Disparity disparities[2];
    for (int i = 0; i < count; i++) {
        warp_set(&renderer->warps[i], views[i].geometry, views[i].target);
        disparities[i] = views[i].target->disparity;
    }
    if (count == 2)
        renderer->blend = blend_of(renderer->warps, disparities);
    renderer->views = views;
    renderer->count = count;
    renderer->view = view;
    renderer->holes = holes;
    pool_run(renderer->pool, renderer->shape.height, render_band, renderer);
}
