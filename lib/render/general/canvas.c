#include "render/general/canvas.h"

#include "base/memory.h"
#include "render/general/disocclusion.h"

/* These were fitted to the PSNR of captured views on the rigs of depthopt-bench(7). Blur hides an
 * error of position, and costs detail where there is none. */
static const float full_trust = 0.125F; /* a pixel with less is partly filled from around it */
static const float quarter_blur =
    200;                            /* the variance between the sources that blurs by a quarter */
static const float doubt_falls = 5; /* how fast the blur of a doubtful pixel ends as trust grows */
static const float edge_slant = 16; /* a surface that recedes faster against the view is an edge */
static const float far_bias = 40;   /* how much a hole's far side is preferred, as in inpaint() */

void canvas_size(Canvas *canvas, Shape shape)
{
    canvas->shape = shape;
    layer_size(&canvas->luma, 2, shape.width, shape.height);
    if (canvas->keeps_weights)
        float_plane_size(&canvas->weights, shape.width, shape.height);
    sample_plane_size(&canvas->blur, shape.width, shape.height);
    if (shape.chroma != CHROMA_400)
        layer_size(&canvas->chroma, 3, plane_width(shape, 1), plane_height(shape, 1));
}

void canvas_free(Canvas *canvas)
{
    layer_free(&canvas->luma);
    layer_free(&canvas->chroma);
    float_plane_free(&canvas->weights);
    sample_plane_free(&canvas->blur);
    for (int i = 0; i < 2; i++) {
        pyramid_free(&canvas->pyramids[i]);
        layer_free(&canvas->spares[i]);
    }
}

void canvas_put(Canvas *canvas, const Mix *mix)
{
    const float unit = 1.0F / (1 << 2 * TAP_BITS);
    const int x = mix->x, y = mix->y;
    float *restrict known = float_row(&canvas->luma.known, y) + x;
    float *restrict nearness = float_row(&canvas->luma.channels[0], y) + x;
    float *restrict luma = float_row(&canvas->luma.channels[1], y) + x;
    uint16_t *restrict blur = sample_row(&canvas->blur, y) + x;
    const float discord = quarter_blur / square_unit(canvas->shape.bits);
    float inverse[RUN];
    for (int i = 0; i < mix->count; i++) {
        inverse[i] = 1 / (mix->weights[i] + 1e-30F);
        known[i] = lesser(mix->trust[i] / full_trust, 1);
        nearness[i] = mix->nearness[i] * inverse[i];
        luma[i] = mix->sums[0][i] * inverse[i] * unit;
        const float spread =
            greater(mix->squares[i] * inverse[i] * unit * unit - luma[i] * luma[i], 0);
        const float doubt = greater(1 - mix->trust[i], 0) / (1 + doubt_falls * mix->trust[i]);
        blur[i] = (uint16_t)(0.5F * FULL_BLUR * (spread / (spread + discord) + doubt));
    }
    if (canvas->keeps_weights)
        memcpy(float_row(&canvas->weights, y) + x, mix->weights, mix->count * sizeof(float));
    if (!has_chroma_row(canvas->shape, y))
        return;
    const Layer *chroma = &canvas->chroma;
    const int shift = plane_shift_x(canvas->shape, 1);
    const ptrdiff_t start =
        (y >> plane_shift_y(canvas->shape, 1)) * chroma->known.stride + (x >> shift);
    for (int i = 0; i << shift < mix->count; i++) {
        chroma->known.at[start + i] = known[i << shift];
        chroma->channels[0].at[start + i] = nearness[i << shift];
        for (int plane = 1; plane < 3; plane++)
            chroma->channels[plane].at[start + i] =
                mix->sums[plane][i] * inverse[i << shift] * unit;
    }
}

typedef struct {
    const Canvas *canvas;
    float slant, least_step;
    Picture *view, *holes;
} Finishing;

/* A camera mixes the two sides of an edge in the pixels along it. */
static void soften_row(uint16_t *restrict to, const Finishing *job, int y)
{
    const Layer *layer = &job->canvas->luma;
    const ptrdiff_t stride = layer->known.stride;
    const float *nearness = float_row(&layer->channels[0], y),
                *luma = float_row(&layer->channels[1], y);
    const float top = (float)((1 << job->canvas->shape.bits) - 1), slant = job->slant,
                least_step = job->least_step;
    const uint16_t *blur = sample_row(&job->canvas->blur, y);
    for (ptrdiff_t x = 0, width = layer->known.width; x < width; x++) {
        const float *l = luma + x, *up = l - stride, *down = l + stride;
        const float around =
            (4 * *l + 2 * (l[-1] + l[1] + *up + *down) + up[-1] + up[1] + down[-1] + down[1]) / 16;
        const Curvature step = curvature_at(nearness + x, stride);
        const float edge =
            lesser(greater(step.nearer, step.farther) / (slant * nearness[x] + least_step), 1);
        to[x] = (uint16_t)within(
            *l + lesser((float)blur[x] / FULL_BLUR + edge / 2, 1) * (around - *l) + 0.5F, 0, top);
    }
}

static void finish_band(void *context, Band band)
{
    const Finishing *job = context;
    const Canvas *canvas = job->canvas;
    const Shape shape = canvas->shape;
    const float top = (float)((1 << shape.bits) - 1);
    uint16_t *row = allocate(shape.width, sizeof *row);
    for (int y = band.first; y < band.end; y++) {
        soften_row(row, job, y);
        picture_put_row(job->view, 0, y, row);
        for (int x = 0; job->holes && x < shape.width; x++)
            picture_row(job->holes, 0, y)[x] = float_row(&canvas->luma.known, y)[x] > 0 ? 0 : 255;
        for (int plane = 1; plane < 3 && has_chroma_row(shape, y); plane++) {
            const int line = y >> plane_shift_y(shape, 1);
            const float *chroma = float_row(&canvas->chroma.channels[plane], line);
            for (int x = 0, width = plane_width(shape, 1); x < width; x++)
                row[x] = (uint16_t)within(chroma[x] + 0.5F, 0, top);
            picture_put_row(job->view, plane, line, row);
        }
    }
    free(row);
}

void canvas_finish(Canvas *canvas, Pool *pool, const Lens *lens, float least_step, Picture *view,
                   Picture *holes)
{
    const float grey = (float)(1 << (canvas->shape.bits - 1));
    const float blank[] = {0, grey, grey};
    Layer *layers[] = {&canvas->luma, &canvas->chroma};
    for (int i = 0; i < (canvas->shape.chroma == CHROMA_400 ? 1 : 2); i++) {
        inpaint(&canvas->pyramids[i], pool, layers[i], far_bias, blank);
        if (canvas->alone) /* up to the holes of twice the usual parallax */
            fill_disocclusions(pool, layers[i], &canvas->spares[i], 8 + layers[i]->known.width / 20,
                               least_step);
    }
    pool_run(pool, canvas->shape.height, finish_band,
             &(Finishing){canvas, (float)(edge_slant / lens->focal[0]), least_step, view, holes});
}
