#include "render/general/projector.h"

#include "base/limits.h"
#include "base/number.h"
#include "render/general/canvas.h"
#include "render/general/kernels.h"

/* A source, as it bears on the present target. */
typedef struct {
    PointWarp warp;
    Fetching fetching;
    int runs;           /* in a row */
    int16_t (*rows)[2]; /* of the target, which each run marks */
    size_t capacity;
} SourceWarp;

struct Projector {
    Pool *pool;
    ProjectorSettings settings;
    int count;
    Shape texture;
    PreparedSource sources[MAX_SOURCES];
    SourceWarp source_warps[MAX_SOURCES];
    Lighting lighting;
    Pyramid gaps;
    CubicTaps taps;
    Canvas canvas;
    struct {
        int32_t *marks; /* a band for each source */
        size_t capacity;
    } scratch[MAX_THREADS];
};

/* Keys's cubic. */
static void fill_taps(CubicTaps taps)
{
    const double a = -0.6, whole = 1 << TAP_BITS;
    for (int phase = 0; phase < PHASES; phase++) {
        const double t = (double)phase / PHASES, u = 1 - t;
        int16_t *tap = taps[phase];
        tap[0] = (int16_t)lround(whole * a * t * u * u);
        tap[3] = (int16_t)lround(whole * a * u * t * t);
        tap[1] = (int16_t)lround(whole * (((a + 2) * t - a - 3) * t * t + 1));
        tap[2] = (int16_t)((1 << TAP_BITS) - tap[0] - tap[1] - tap[3]);
    }
}

Projector *projector_new(Pool *pool, ProjectorSettings settings)
{
    Projector *projector = allocate(1, sizeof *projector);
    projector->pool = pool;
    projector->settings = settings;
    projector->canvas.keeps_weights = settings.keeps_weights;
    fill_taps(projector->taps);
    return projector;
}

void projector_free(Projector *projector)
{
    if (!projector)
        return;
    for (int i = 0; i < MAX_SOURCES; i++) {
        source_free(&projector->sources[i]);
        free(projector->source_warps[i].rows);
    }
    for (int i = 0; i < MAX_THREADS; i++)
        free(projector->scratch[i].marks);
    pyramid_free(&projector->gaps);
    canvas_free(&projector->canvas);
    free(projector);
}

void projector_load(Projector *projector, const SourceImage *images, int count)
{
    projector->count = count;
    projector->canvas.alone = count == 1 && !projector->settings.keeps_weights;
    projector->texture = images->texture->shape;
    for (int i = 0; i < count; i++)
        source_set(&projector->sources[i], &images[i], projector->pool, &projector->gaps);
    projector->lighting = lighting_find(projector->sources, count);
}

static void compare_band(void *context, Band band)
{
    const SourceWarp *source_warp = context;
    const int width = source_warp->warp.source->lens.width;
    for (int y = band.first; y < band.end; y++)
        for (int run = 0; run < source_warp->runs; run++)
            project_kernels()->span(source_warp->rows[y * source_warp->runs + run],
                                    &source_warp->warp, run * RUN, min_int(RUN, width - run * RUN),
                                    y);
}

/* A closer source counts for more. One in the target's own place is all that counts. */
static void set_source_warps(Projector *projector, const Lens *target, const Rays *rays)
{
    double distances[MAX_SOURCES] = {0}, least = INFINITY, exposure = 0, weights = 0;
    for (int i = 0; i < projector->count; i++) {
        const Lens *lens = &projector->sources[i].lens;
        distances[i] = lens_distance(lens, target) + 0.1 / (lens->focal[0] * lens->nearest);
        least = fmin(least, distances[i]);
    }
    for (int i = 0; i < projector->count; i++) {
        const PreparedSource *source = &projector->sources[i];
        const Lens *lens = &source->lens;
        SourceWarp *source_warp = &projector->source_warps[i];
        source_warp->warp = warp_of(source, target);
        source_warp->warp.alone = projector->canvas.alone;
        source_warp->fetching =
            (Fetching){mapping_of(target, rays, lens),
                       (float)lens->width,
                       (float)lens->height,
                       (float)fmax(pow(least / distances[i], projector->settings.power), 1e-6),
                       {radius_of(target), radius_of(lens)},
                       0,
                       (float)(projector->lighting.falloff)};
        source_warp->runs = (lens->width + RUN - 1) / RUN;
        source_warp->rows =
            reserve(source_warp->rows, &source_warp->capacity,
                    (size_t)source_warp->runs * lens->height, sizeof *source_warp->rows);
        pool_run(projector->pool, lens->height, compare_band, source_warp);
        exposure += source_warp->fetching.weight * projector->lighting.exposures[i];
        weights += source_warp->fetching.weight;
    }
    for (int i = 0; i < projector->count; i++)
        projector->source_warps[i].fetching.exposure =
            (float)(exposure / weights - projector->lighting.exposures[i]);
}

/* A pixel's box reaches at most as far as the pixels above and below it, and a little. */
static void mark_band(const SourceWarp *source_warp, const MarkBand *band)
{
    const int height = source_warp->warp.source->lens.height, runs = source_warp->runs;
    const int little = 1 + (int)lesser(sqrtf(source_warp->warp.area), BAND_ROWS - 2);
    for (int y = 0; y < height; y++)
        for (int run = 0; run < runs; run++) {
            const int16_t *own = source_warp->rows[y * runs + run];
            const int16_t *above = source_warp->rows[max_int(y - 1, 0) * runs + run];
            const int16_t *below = source_warp->rows[min_int(y + 1, height - 1) * runs + run];
            if (min_int(own[0], min_int(above[0], below[0])) - little < band->end &&
                max_int(own[1], max_int(above[1], below[1])) + little >= band->first)
                mark_run(&source_warp->warp, run * RUN, y, band);
        }
}

/* Chroma lies where the first luma sample that it covers does. */
static void add_chroma(const Projector *projector, const PreparedSource *source,
                       const Places *places, Mix *mix)
{
    const int shift_x = plane_shift_x(projector->texture, 1),
              shift_y = plane_shift_y(projector->texture, 1);
    const int count = (mix->count + shift_x) >> shift_x;
    int32_t x[RUN], y[RUN], fetched[RUN];
    float weights[RUN];
    for (int i = 0; i < count; i++) {
        x[i] = places->x[i << shift_x] >> shift_x;
        y[i] = places->y[i << shift_x] >> shift_y;
        weights[i] = places->weights[i << shift_x];
    }
    for (int plane = 1; plane < 3; plane++) {
        project_kernels()->fetch(fetched, &source->planes[plane], x, y, *projector->taps, count);
        for (int i = 0; i < count; i++)
            mix->sums[plane][i] += weights[i] * (float)fetched[i];
    }
}

/* `marks` are the first source's, and the others' lie `apart` further each. */
static void mix_run(const Projector *projector, const int32_t *marks, size_t apart, Mix *mix)
{
    enum { LEAST_TRUST = 20 /* of what can hide another source */ };
    float front[RUN] = {0};
    bool shows[MAX_SOURCES] = {false};
    const int count = mix->count;
    for (int s = 0; s < projector->count; s++) {
        int32_t any = 0;
        for (int i = 0; i < count; i++) {
            const int32_t mark = marks[s * apart + i];
            any |= mark;
            front[i] =
                greater(front[i], mark_nearness((mark & TRUST_MASK) > LEAST_TRUST ? mark : 0));
        }
        shows[s] = any;
    }
    for (int s = 0; s < projector->count; s++) {
        if (!shows[s])
            continue;
        const PreparedSource *source = &projector->sources[s];
        Places places;
        int32_t luma[RUN];
        project_kernels()->place(&places, &projector->source_warps[s].fetching, marks + s * apart,
                                 front, mix->x, count, mix->y);
        project_kernels()->fetch(luma, source->planes, places.x, places.y, *projector->taps, count);
        const float own = 1 / projector->source_warps[s].fetching.weight;
        for (int i = 0; i < count; i++) {
            mix->weights[i] += places.weights[i];
            mix->trust[i] += places.weights[i] * own;
            mix->nearness[i] += places.weights[i] * places.nearness[i];
            const float value = places.gains[i] * (float)luma[i];
            mix->sums[0][i] += places.weights[i] * value;
            mix->squares[i] += places.weights[i] * value * value;
        }
        if (has_chroma_row(projector->texture, mix->y))
            add_chroma(projector, source, &places, mix);
    }
}

static void render_band(void *context, Band band)
{
    Projector *projector = context;
    const int width = projector->canvas.shape.width;
    const size_t apart = (size_t)BAND_ROWS * width + RUN;
    int32_t *marks = projector->scratch[band.worker].marks =
        reserve(projector->scratch[band.worker].marks, &projector->scratch[band.worker].capacity,
                apart * projector->count, sizeof *marks);
    for (int s = 0; s < projector->count; s++) {
        memset(marks + s * apart, 0, apart * sizeof *marks);
        mark_band(&projector->source_warps[s],
                  &(MarkBand){marks + s * apart, width, band.first, band.end});
    }
    for (int y = band.first; y < band.end; y++)
        for (int x = 0; x < width; x += RUN) {
            Mix mix = {.x = x, .y = y, .count = min_int(RUN, width - x)};
            mix_run(projector, marks + (size_t)(y - band.first) * width + x, apart, &mix);
            canvas_put(&projector->canvas, &mix);
        }
}

void projector_render(Projector *projector, const Lens *target, Picture *view, Picture *holes)
{
    Rays rays = rays_of(target);
    set_source_warps(projector, target, &rays);
    canvas_size(&projector->canvas, view->shape);
    pool_run(projector->pool, target->height, render_band, projector);
    float least_step = 0;
    for (int i = 0; i < projector->count; i++)
        least_step = greater(least_step, projector->source_warps[i].warp.least_step);
    canvas_finish(&projector->canvas, projector->pool, target, least_step, view, holes);
    rays_free(&rays);
}

const FloatPlane *projector_nearness(const Projector *projector)
{
    return projector->canvas.luma.channels;
}

const FloatPlane *projector_weights(const Projector *projector)
{
    return &projector->canvas.weights;
}

double projector_source_weight(const Projector *projector, int source)
{
    return projector->source_warps[source].fetching.weight;
}
