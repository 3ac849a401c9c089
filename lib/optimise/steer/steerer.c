#include "optimise/steer/steerer.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "optimise/steer/blur.h"
#include "optimise/steer/kernels.h"

/* W as a part of the view error that a unit of squared depth error causes on average. */
static const double weight_share = 0.2;
enum { FLICKER = 8 << 8 };  /* a larger change between frames, in 16-bit levels, is motion */
enum { SAMPLED_ROWS = 16 }; /* W is estimated from every so many rows */

typedef struct {
    uint16_t *memory;
    uint16_t *original, *decoded, *smooth, *state, *steered, *luma;
    float *costs;
    FineRow texture;
    Occlusion occlusion;
    ViewRow views[MAX_TARGETS];
    Blur blur;
} Scratch;

struct Steerer {
    Pool *pool;
    Shape shape;
    SteerSettings settings;
    Scratch *scratch;
    SteerFigures *bands;
    uint16_t *trail; /* last frame's s(z) */
    bool has_trail;

    const SteerFrame *frame;
    SteerStep step;
    Picture *steered, *state;
};

Steerer *steerer_new(Pool *pool, Shape depth, int texture_bits, SteerSettings settings)
{
    if (!check_size(depth) || !check_setting("rho", settings.rho, 0, 2) ||
        !check_setting("smooth", settings.smoothing, 0, MAX_BLUR_SIGMA) ||
        !(isnan(settings.weight) || check_setting("weight", settings.weight, 0, INFINITY)))
        return NULL;
    Steerer *steerer = allocate(1, sizeof *steerer);
    *steerer = (Steerer){.pool = pool,
                         .shape = depth,
                         .settings = settings,
                         .scratch = allocate(pool_workers(pool), sizeof(Scratch)),
                         .bands = allocate(band_count(depth.height), sizeof(SteerFigures)),
                         .trail = allocate((size_t)depth.width * depth.height, sizeof(uint16_t))};
    for (Scratch *s = steerer->scratch; s < steerer->scratch + pool_workers(pool); s++) {
        uint16_t **rows[] = {&s->original, &s->decoded, &s->smooth,
                             &s->state,    &s->steered, &s->luma};
        s->memory = allocate_rows(rows, COUNT(rows), depth.width);
        s->costs = allocate(depth.width, sizeof *s->costs);
        s->texture = fine_row_new(depth.width, texture_bits);
        s->occlusion = occlusion_new(depth.width);
        s->blur = blur_new(depth.width, settings.smoothing);
    }
    return steerer;
}

void steerer_free(Steerer *steerer)
{
    if (!steerer)
        return;
    for (Scratch *s = steerer->scratch; s < steerer->scratch + pool_workers(steerer->pool); s++) {
        free(s->memory);
        free(s->costs);
        free(s->texture.luma);
        occlusion_free(&s->occlusion);
        blur_free(&s->blur);
        for (int t = 0; t < MAX_TARGETS; t++)
            view_row_free(&s->views[t]);
    }
    free(steerer->scratch);
    free(steerer->bands);
    free(steerer->trail);
    free(steerer);
}

double steer_weight(SteerFigures figures)
{
    /* Without any error there is nothing to trade, and any W leaves the depth as it is. */
    return figures.depth_error > 0
               ? fmax(weight_share * figures.view_error / figures.depth_error, 1e-12)
               : 1e-12;
}

static CostRow load_row(const Steerer *steerer, Scratch *s, int y)
{
    const SteerFrame *frame = steerer->frame;
    const Geometry *geometry = frame->geometry;
    picture_get_row(frame->original, 0, y, s->original);
    picture_get_row(frame->decoded, 0, y, s->decoded);
    picture_get_padded_row(frame->texture, 0, y, s->luma, 2);
    fine_row_set(&s->texture, s->luma, frame->texture->shape.bits);
    for (int t = 0; t < geometry->target_count; t++) {
        if (!s->views[t].shown)
            s->views[t] = view_row_new(steerer->shape.width);
        view_row_set(&s->views[t], geometry, &geometry->targets[t], s->original, &s->texture,
                     steerer->settings.hiding, &s->occlusion);
    }
    return (CostRow){s->views, geometry->target_count, &s->texture, s->original};
}

/* In eight interleaved parts, which a compiler can add side by side. */
static double total(const float *values, int count)
{
    float parts[8] = {0};
    int x = 0;
    for (; x + 8 <= count; x += 8)
        for (int i = 0; i < 8; i++)
            parts[i] += values[x + i];
    double sum = 0;
    for (; x < count; x++)
        sum += values[x];
    for (int i = 0; i < 8; i++)
        sum += parts[i];
    return sum;
}

static void measure_row(const CostRow *cost, Scratch *s, SteerFigures *figures)
{
    const int width = cost->texture->width;
    steer_kernels()->cost_pixels(cost, s->decoded, s->costs, 0, width);
    figures->view_error += total(s->costs, width);
    for (int x = 0; x < width; x++) {
        const float error = (float)(s->decoded[x] - s->original[x]);
        s->costs[x] = error * error;
    }
    figures->depth_error += total(s->costs, width);
}

static void sample_band(void *context, Band band)
{
    const Steerer *steerer = context;
    Scratch *s = &steerer->scratch[band.worker];
    steerer->bands[band.index] = (SteerFigures){0, 0};
    for (int y = band.end - 1; y >= band.first; y -= SAMPLED_ROWS) {
        const CostRow cost = load_row(steerer, s, y);
        measure_row(&cost, s, &steerer->bands[band.index]);
    }
}

/* Depth that flickers is dear, so s(z) is also averaged with the previous frame's. */
static void smooth_in_time(const Steerer *steerer, uint16_t *restrict smooth, int y)
{
    const int width = steerer->shape.width;
    uint16_t *restrict trail = steerer->trail + (size_t)y * width;
    for (int x = 0; steerer->has_trail && x < width; x++)
        smooth[x] =
            (uint16_t)(abs(smooth[x] - trail[x]) <= FLICKER ? (smooth[x] + trail[x] + 1) >> 1
                                                            : smooth[x]);
    memcpy(trail, smooth, width * sizeof *trail);
}

static void steer_band(void *context, Band band)
{
    const Steerer *steerer = context;
    const SteerFrame *frame = steerer->frame;
    const int width = steerer->shape.width;
    Scratch *s = &steerer->scratch[band.worker];
    SteerFigures figures = {0, 0};
    for (int y = band.first; y < band.end; y++) {
        const CostRow cost = load_row(steerer, s, y);
        if (steerer->settings.measure)
            measure_row(&cost, s, &figures);
        blur_row(&s->blur, frame->decoded, y, y == band.first, s->smooth);
        smooth_in_time(steerer, s->smooth, y);
        if (frame->state)
            picture_get_row(frame->state, 0, y, s->state);
        else
            for (int x = 0; x < width; x++)
                s->state[x] = STATE_ZERO;
        steer_kernels()->steer_pixels(&cost, &steerer->step, s->decoded, s->smooth, s->state,
                                      s->steered, 0, width);
        picture_put_row(steerer->steered, 0, y, s->steered);
        if (steerer->state)
            picture_put_row(steerer->state, 0, y, s->state);
    }
    steerer->bands[band.index] = figures;
}

static SteerFigures run_bands(Steerer *steerer, BandTask *task)
{
    pool_run(steerer->pool, steerer->shape.height, task, steerer);
    SteerFigures sum = {0, 0};
    for (int i = 0; i < band_count(steerer->shape.height); i++) {
        sum.view_error += steerer->bands[i].view_error;
        sum.depth_error += steerer->bands[i].depth_error;
    }
    return sum;
}

SteerFigures steer_frame(Steerer *steerer, const SteerFrame *frame, Picture *steered,
                         Picture *state)
{
    const SteerSettings *settings = &steerer->settings;
    steerer->frame = frame;
    steerer->steered = steered;
    steerer->state = state;
    const double weight =
        isnan(settings->weight) ? steer_weight(run_bands(steerer, sample_band)) : settings->weight;
    steerer->step = (SteerStep){(float)weight, (float)settings->rho, steerer->shape.bits,
                                frame->geometry->zero_invalid};
    const SteerFigures figures = run_bands(steerer, steer_band);
    steerer->has_trail = true;
    return figures;
}
