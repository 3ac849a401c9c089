#include "render/rectified/renderer.h"

#include "base/kernels.h"
#include "base/number.h"
#include "render/rectified/fill.h"
#include "render/rectified/kernels.h"

/* The rows of a source that one band needs. With a copier they are fetched into a small block,
 * which stays in the cache. Starts zeroed. */
typedef struct {
    Picture picture; /* the copy, or else the whole source */
    int first;       /* the source's luma row at which it begins; even */
    uint8_t *room;
    size_t capacity;
} Strip;

/* The row of the strip's picture that is this row of the source's plane. */
static inline int strip_row(const Strip *strip, int plane, int y)
{
    return y - (strip->first >> plane_shift_y(strip->picture.shape, plane));
}

/* Makes it hold the rows from `first` to before `end`. */
static void strip_take(Strip *strip, Picture source, Copier copier, int first, int end)
{
    strip->picture = source;
    strip->first = 0;
    if (!copier.copy)
        return;
    first -= first % 2;
    Shape shape = source.shape;
    shape.height = end - first;
    strip->room = reserve(strip->room, &strip->capacity, frame_bytes(shape), 1);
    const Picture copy = {shape, strip->room};
    for (int plane = 0; plane < plane_count(shape); plane++)
        if (!copier.copy(copier.context, picture_row(&copy, plane, 0),
                         picture_row(&source, plane, first >> plane_shift_y(shape, plane)),
                         plane_bytes(shape, plane)))
            return;
    strip->picture = copy;
    strip->first = first;
}

static void strip_free(Strip *strip)
{
    free(strip->room);
}

typedef struct {
    uint16_t *memory;
    uint16_t *source[2], *codes[2], *grown, *seen[2], *weight, *result;
    uint16_t *warped[2][2]; /* for each view, its luma or its two rows of chroma */
    uint16_t *half_seen[2], *half_weight, *half_nearness; /* for subsampled chroma */
    ShownRow shown[3];                                    /* a ring of the latest rows */
    uint8_t *masks[3];                                    /* of their holes */
    int finished; /* the end of the last band of this frame that it rendered, or -1 */
    Strip textures[2], depths[2];
} Scratch;

struct Renderer {
    Pool *pool;
    Shape shape;
    Scratch *scratch;
    Filler *filler;
    Warp warps[2];
    Blend blend;
    const SourceView *views;
    int count;
    Picture *view, *holes;
};

Renderer *renderer_new(Pool *pool, Shape texture, int view_count)
{
    Renderer *renderer = allocate(1, sizeof *renderer);
    *renderer = (Renderer){.pool = pool,
                           .shape = texture,
                           .count = view_count,
                           .filler = filler_new(pool, texture),
                           .scratch = allocate(pool_workers(pool), sizeof(Scratch))};
    for (Scratch *s = renderer->scratch; s < renderer->scratch + pool_workers(pool); s++) {
        uint16_t **rows[] = {&s->source[0],
                             &s->source[1],
                             &s->codes[0],
                             &s->codes[1],
                             &s->grown,
                             &s->seen[0],
                             &s->seen[1],
                             &s->warped[0][0],
                             &s->warped[0][1],
                             &s->warped[1][0],
                             &s->warped[1][1],
                             &s->weight,
                             &s->result,
                             &s->half_seen[0],
                             &s->half_seen[1],
                             &s->half_weight,
                             &s->half_nearness,
                             &s->shown[0].luma,
                             &s->shown[0].nearness,
                             &s->shown[1].luma,
                             &s->shown[1].nearness,
                             &s->shown[2].luma,
                             &s->shown[2].nearness};
        s->memory = allocate_rows(rows, COUNT(rows), texture.width);
        for (int i = 0; i < 3; i++)
            s->masks[i] = allocate(texture.width, 1);
    }
    return renderer;
}

void renderer_free(Renderer *renderer)
{
    if (!renderer)
        return;
    for (Scratch *s = renderer->scratch; s < renderer->scratch + pool_workers(renderer->pool);
         s++) {
        free(s->memory);
        for (int i = 0; i < 3; i++)
            free(s->masks[i]);
        for (int i = 0; i < 2; i++) {
            strip_free(&s->textures[i]);
            strip_free(&s->depths[i]);
        }
    }
    free(renderer->scratch);
    filler_free(renderer->filler);
    warp_free(&renderer->warps[0]);
    warp_free(&renderer->warps[1]);
    free(renderer);
}

static void warp_view(const Renderer *renderer, Scratch *s, int i, int y)
{
    const RenderKernels *run = render_kernels();
    const Warp *warp = &renderer->warps[i];
    const int width = renderer->shape.width, bits = renderer->shape.bits;
    const Strip *depth = &s->depths[i], *texture = &s->textures[i];
    if (depth->picture.shape.bits == 8) {
        run->look_up_bytes(s->codes[i], picture_row(&depth->picture, 0, strip_row(depth, 0, y)),
                           warp->code, width);
    } else {
        picture_get_row(&depth->picture, 0, strip_row(depth, 0, y), s->result);
        row_kernels()->look_up(s->codes[i], s->result, warp->code, width);
    }
    picture_get_padded_row(&texture->picture, 0, strip_row(texture, 0, y), s->source[i],
                           ROW_MARGIN);
    run->grow_objects(s->grown, s->codes[i], s->source[i], bits, width);
    run->warp_codes(warp, s->grown, width, s->seen[i]);
    for (int k = 1; k <= HOLE_REACH; k++)
        s->seen[i][-k] = s->seen[i][width - 1 + k] = 1;
}

/* A second view that is absent shows nothing, and so has no weight. */
static void show_luma(const Renderer *renderer, Scratch *s, int y, ShownRow shown)
{
    const int width = renderer->shape.width;
    uint8_t *mask = renderer->holes ? s->masks[y % 3] : NULL;
    for (int i = 0; i < renderer->count; i++)
        warp_view(renderer, s, i, y);
    for (int i = 0; i < renderer->count; i++) {
        const Warp *warp = &renderer->warps[i];
        if (warp->has_invalid)
            show_invalid(warp, s->codes[i], s->seen[1 - i], width, s->seen[i]);
        warp_texture(warp, s->seen[i], (TextureRows){1, {s->source[i]}, {s->warped[i][0]}}, 0,
                     renderer->shape.bits, width);
    }
    render_kernels()->blend_weights(&renderer->blend, s->seen[0], s->seen[1], width, s->weight,
                                    shown.nearness);
    render_kernels()->mix(shown.luma, s->warped[0][0], s->warped[1][0], s->weight, width);
    for (int x = 0; mask && x < width; x++)
        mask[x] = shown.nearness[x] ? 0 : 255;
    if (renderer->count == 1)
        widen_holes(shown.nearness, width, renderer->blend.edge);
    fill_row(shown.luma, shown.nearness, width, renderer->blend.edge, 0);
    pad_row(shown.luma, width, 1);
    pad_row(shown.nearness, width, 1);
}

static const uint16_t *at_chroma(Shape shape, const uint16_t *row, uint16_t *half)
{
    if (!plane_shift_x(shape, 1))
        return row;
    render_kernels()->halve(half, row, plane_width(shape, 1));
    return half;
}

/* Chroma follows what was decided for the luma row just shown. */
static void write_chroma(const Renderer *renderer, Scratch *s, int y, ShownRow shown)
{
    const Shape shape = renderer->shape;
    const int width = plane_width(shape, 1);
    const uint16_t *seen[] = {at_chroma(shape, s->seen[0], s->half_seen[0]),
                              at_chroma(shape, s->seen[1], s->half_seen[1])};
    const uint16_t *weight = at_chroma(shape, s->weight, s->half_weight);
    const uint16_t *nearness = at_chroma(shape, shown.nearness, s->half_nearness);
    for (int i = 0; i < min_int(renderer->count, COUNT(seen)); i++) {
        const Strip *texture = &s->textures[i];
        for (int plane = 1; plane < 3; plane++)
            picture_get_padded_row(&texture->picture, plane, strip_row(texture, plane, y),
                                   s->source[plane - 1], ROW_MARGIN);
        const TextureRows rows = {
            2, {s->source[0], s->source[1]}, {s->warped[i][0], s->warped[i][1]}};
        warp_texture(&renderer->warps[i], seen[i], rows, plane_shift_x(shape, 1), shape.bits,
                     width);
    }
    for (int plane = 1; plane < 3; plane++) {
        render_kernels()->mix(s->result, s->warped[0][plane - 1], s->warped[1][plane - 1], weight,
                              width);
        fill_row(s->result, nearness, width, renderer->blend.edge << plane_shift_x(shape, 1),
                 1 << (shape.bits - 1));
        picture_put_row(renderer->view, plane, y, s->result);
    }
}

static void write_luma(const Renderer *renderer, Scratch *s, int y)
{
    const Shape shape = renderer->shape;
    const ShownRow rows[] = {s->shown[max_int(y - 1, 0) % 3], s->shown[y % 3],
                             s->shown[min_int(y + 1, shape.height - 1) % 3]};
    render_kernels()->soften_edges(s->result, rows, renderer->blend.edge, shape.width);
    picture_put_row(renderer->view, 0, y, s->result);
    filler_note_row(renderer->filler, y, rows[1].nearness, renderer->blend.edge);
    if (renderer->holes)
        memcpy(picture_row(renderer->holes, 0, y), s->masks[y % 3], shape.width);
}

static void take_strips(const Renderer *renderer, Scratch *s, int first, int end)
{
    for (int i = 0; i < renderer->count; i++) {
        const SourceView *view = &renderer->views[i];
        const Picture levels = {luma_shape(view->depth->shape), view->depth->data};
        strip_take(&s->textures[i], *view->texture, view->texture_copier, first, end);
        strip_take(&s->depths[i], levels, view->depth_copier, first, end);
    }
}

/* A row is finished once the next is shown, so a band also shows the rows around it. A worker that
 * goes on from its last band still has the first two of those. */
static void render_band(void *context, Band band)
{
    const Renderer *renderer = context;
    const Shape shape = renderer->shape;
    Scratch *s = &renderer->scratch[band.worker];
    const bool goes_on = s->finished == band.first;
    const int first = goes_on ? band.first : max_int(band.first - 1, 0);
    s->finished = band.end;
    take_strips(renderer, s, first, min_int(band.end + 1, shape.height));
    for (int y = first; y <= band.end; y++) {
        if (y < shape.height && !(goes_on && y == first))
            show_luma(renderer, s, y, s->shown[y % 3]);
        if (y >= band.first && y < band.end && plane_count(shape) > 1 &&
            !(y & plane_shift_y(shape, 1)))
            write_chroma(renderer, s, y >> plane_shift_y(shape, 1), s->shown[y % 3]);
        if (y > band.first)
            write_luma(renderer, s, y - 1);
    }
}

void render_frame(Renderer *renderer, const SourceView *views, Picture *view, Picture *holes)
{
    Disparity disparities[2];
    for (int i = 0; i < renderer->count; i++) {
        warp_set(&renderer->warps[i], views[i].geometry, views[i].target);
        disparities[i] = views[i].target->disparity;
    }
    renderer->blend = blend_of(renderer->warps, disparities, renderer->count);
    renderer->views = views;
    renderer->view = view;
    renderer->holes = holes;
    for (int i = 0; i < pool_workers(renderer->pool); i++)
        renderer->scratch[i].finished = -1;
    pool_run(renderer->pool, renderer->shape.height, render_band, renderer);
    filler_run(renderer->filler, view);
}
