#include "optimise/optimiser.h"

#include <math.h>

#include "base/memory.h"

/* The rate model and sigma are estimated from every so many rows. */
enum { SAMPLED_ROWS = 8 };

typedef struct {
    int64_t squares, pixels; /* of the initial depth's error */
} Sample;

struct Optimiser {
    Pool *pool;
    Shape shape;
    OptimiserSettings settings;
    Row *rows;        /* for each worker */
    Totals *totals;   /* for each band */
    RateModel *rates; /* for each worker; the first gathers the others and is the one used */
    Sample *samples;  /* for each band */
    Gaussian gaussian;

    Problem problem;
    const OptimiserFrame *frame;
    Picture *result;
    bool count_rate, count_all;
};

static bool check_settings(OptimiserSettings settings)
{
    if (!isnan(settings.rate) && settings.method == METHOD_DNOSE)
        return fail_usage(SETTING("rate") " finds lambda for add and odc; it cannot go with dnose");
    return check_setting("lambda", settings.lambda, 0, INFINITY) &&
           (isnan(settings.rate) || check_setting("rate", settings.rate, 0, INFINITY)) &&
           (isnan(settings.sigma) || check_setting("sigma", settings.sigma, 1e-3, INFINITY));
}

Optimiser *optimiser_new(Pool *pool, Shape depth, OptimiserSettings settings)
{
    if (!check_size(depth) || !check_settings(settings))
        return NULL;
    Optimiser *optimiser = allocate(1, sizeof *optimiser);
    *optimiser = (Optimiser){.pool = pool,
                             .shape = depth,
                             .settings = settings,
                             .rows = allocate(pool_workers(pool), sizeof(Row)),
                             .rates = allocate(pool_workers(pool), sizeof(RateModel)),
                             .samples = allocate(band_count(depth.height), sizeof(Sample)),
                             .totals = allocate(band_count(depth.height), sizeof(Totals))};
    for (int i = 0; i < pool_workers(pool); i++)
        row_init(&optimiser->rows[i], depth.width);
    return optimiser;
}

void optimiser_free(Optimiser *optimiser)
{
    if (!optimiser)
        return;
    for (int i = 0; i < pool_workers(optimiser->pool); i++) {
        row_free(&optimiser->rows[i]);
        rate_free(&optimiser->rates[i]);
    }
    free(optimiser->rows);
    free(optimiser->totals);
    free(optimiser->rates);
    free(optimiser->samples);
    gaussian_free(&optimiser->gaussian);
    free(optimiser);
}

void totals_add(Totals *sum, Totals part)
{
    sum->changed += part.changed;
    sum->rate += part.rate;
    sum->initial_rate += part.initial_rate;
    sum->distortion += part.distortion;
}

static void load_depth(const OptimiserFrame *frame, int y, Row *row)
{
    row->y = y;
    picture_get_row(frame->original, 0, y, row->original);
    picture_get_row(frame->initial, 0, y, row->initial);
    row->has_previous = frame->previous;
    if (frame->previous)
        picture_get_row(frame->previous, 0, y, row->previous);
}

static void observe_band(void *context, Band band)
{
    const Optimiser *optimiser = context;
    const OptimiserFrame *frame = optimiser->frame;
    Row *row = &optimiser->rows[band.worker];
    uint16_t *above = row->chosen;
    Sample sample = {0, 0};
    for (int y = band.first + (optimiser->shape.height - 1) % SAMPLED_ROWS; y < band.end;
         y += SAMPLED_ROWS) {
        load_depth(frame, y, row);
        picture_get_row(frame->initial, 0, y ? y - 1 : 0, above);
        rate_observe(&optimiser->rates[band.worker], &frame->geometry->ranges, row->initial, above,
                     row->has_previous ? row->previous : NULL, row->width);
        for (int x = 0; frame->initial != frame->original && x < row->width; x++) {
            const int64_t error = row->initial[x] - row->original[x];
            sample.squares += error * error;
        }
        sample.pixels += row->width;
    }
    optimiser->samples[band.index] = sample;
}

static void fit_models(Optimiser *optimiser)
{
    const Geometry *geometry = optimiser->frame->geometry;
    const int workers = pool_workers(optimiser->pool);
    for (int i = 0; i < workers; i++)
        rate_begin(&optimiser->rates[i], geometry);
    pool_run(optimiser->pool, optimiser->shape.height, observe_band, optimiser);
    for (int i = 1; i < workers; i++)
        rate_merge(optimiser->rates, &optimiser->rates[i], &geometry->ranges);
    rate_settle(optimiser->rates, &geometry->ranges);
    int64_t squares = 0, samples = 0;
    for (int i = 0; i < band_count(optimiser->shape.height); i++) {
        squares += optimiser->samples[i].squares;
        samples += optimiser->samples[i].pixels;
    }
    const double sigma = optimiser->settings.sigma;
    gaussian_set(&optimiser->gaussian,
                 isnan(sigma) ? estimate_sigma(geometry, (double)squares / (double)samples) : sigma,
                 level_count(geometry));
}

static void choose_band(void *context, Band band)
{
    Optimiser *optimiser = context;
    const Problem *problem = &optimiser->problem;
    Row *row = &optimiser->rows[band.worker];
    Totals totals = {0};
    for (int y = band.first; y < band.end; y++) {
        load_depth(optimiser->frame, y, row);
        if (optimiser->frame->texture)
            picture_get_padded_row(optimiser->frame->texture, 0, y, row->luma, 1);
        choose_levels(problem, row);
        picture_put_row(optimiser->result, 0, y, row->chosen);
        if (optimiser->count_rate)
            totals.rate += row_rate(problem, row, row->chosen);
        if (!optimiser->count_all)
            continue;
        totals.initial_rate += row_rate(problem, row, row->initial);
        totals.distortion += row_distortion(problem, row);
        for (int x = 0; x < row->width; x++)
            totals.changed += row->chosen[x] != row->initial[x];
    }
    optimiser->totals[band.index] = totals;
}

static Totals choose_frame(Optimiser *optimiser, double lambda, bool count_rate, bool count_all)
{
    optimiser->problem.lambda = lambda;
    optimiser->count_rate = count_rate;
    optimiser->count_all = count_all;
    pool_run(optimiser->pool, optimiser->shape.height, choose_band, optimiser);
    Totals sum = {0};
    for (int i = 0; i < band_count(optimiser->shape.height); i++)
        totals_add(&sum, optimiser->totals[i]);
    return sum;
}

/* The least lambda, so the least distortion, whose rate is within the budget. The rate falls as
 * lambda rises; the bisection is on lambda's logarithm. */
static double find_lambda(Optimiser *optimiser, bool *missed)
{
    const double budget =
        optimiser->settings.rate * optimiser->shape.width * optimiser->shape.height;
    double low = 1e-12, high = 1e12;
    *missed = choose_frame(optimiser, high, true, false).rate > budget;
    if (*missed)
        return high;
    if (choose_frame(optimiser, 0, true, false).rate <= budget)
        return 0;
    while (high > 1.001 * low) {
        const double middle = sqrt(low * high);
        const double rate = choose_frame(optimiser, middle, true, false).rate;
        *(rate > budget ? &low : &high) = middle;
        if (rate <= budget && rate > 0.999 * budget)
            break;
    }
    return high;
}

FrameFigures optimise_frame(Optimiser *optimiser, const OptimiserFrame *frame, Picture *result)
{
    const OptimiserSettings *settings = &optimiser->settings;
    optimiser->frame = frame;
    fit_models(optimiser);
    optimiser->result = result;
    optimiser->problem =
        (Problem){.method = settings->method,
                  .geometry = frame->geometry,
                  .gaussian = &optimiser->gaussian,
                  .rate = optimiser->rates,
                  .held = frame->groups,
                  .gain = position_gain(frame->geometry),
                  .texture_unit = square_unit(frame->texture ? frame->texture->shape.bits : 8)};
    FrameFigures figures = {.lambda = settings->lambda, .sigma = optimiser->gaussian.sigma};
    if (!isnan(settings->rate))
        figures.lambda = find_lambda(optimiser, &figures.rate_missed);
    figures.totals = choose_frame(optimiser, figures.lambda, settings->measure, settings->measure);
    return figures;
}
