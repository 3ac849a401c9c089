#include "encode/cost/distortion.h"

#include <math.h>

#include "encode/cost/border_cost.h"
#include "encode/cost/bounds.h"
#include "encode/cost/kernels.h"

/* Where the texture is flat or a pixel hidden, the planned views do not mind its depth, but other
 * views and renderers do. So its position error counts too: a squared pixel as much as a squared
 * luma level, or half as much if a second view is blended in, and linearly beyond a knee. A rig's
 * cost knows less of its renderer, so there it counts for more. */
enum { KNEE_PIXELS = 4, RIG_KNEE_PIXELS = 2 };

/* The texture's slope tells the error of a small move only. */
static const double paper_knee = 0.4;

/* The costs that each pixel has on its own. */
enum { TERM_MAIN, TERM_BOUNDS, TERM_ZERO, TERM_COUNT };

typedef struct {
    bool used;
    bool ranged; /* the error counts from `low` and `high`, not from the original */
    int knee, lead;
    uint16_t *low, *high;
    float *weights;
} Term;

struct Distortion {
    int width, stride, top, rows;
    uint16_t *original;
    Term terms[TERM_COUNT];
    ViewModel *views;
    bool views_count, foresees;
    BorderCost border_cost;
    double unit; /* from the view model's to ours */
    const Scene *scene;
    PixelCosts *pixels; /* for cameras that stand anywhere, and else NULL */
    Rays rays;
    int left, period;
    Paper *paper;
    bool paper_aims;
};

Distortion *distortion_new(int width)
{
    Distortion *distortion = allocate(1, sizeof *distortion);
    const size_t count = (size_t)coded_side(width) * CTU_SIZE;
    *distortion = (Distortion){.width = width,
                               .stride = coded_side(width),
                               .original = allocate(count, sizeof(uint16_t)),
                               .views = view_model_new(width),
                               .border_cost = border_cost_new(width),
                               .paper = paper_new()};
    for (Term *term = distortion->terms; term < distortion->terms + TERM_COUNT; term++)
        *term = (Term){.low = allocate(count, sizeof(uint16_t)),
                       .high = allocate(count, sizeof(uint16_t)),
                       .weights = allocate(count, sizeof(float))};
    return distortion;
}

void distortion_free(Distortion *distortion)
{
    for (Term *term = distortion->terms; term < distortion->terms + TERM_COUNT; term++) {
        free(term->low);
        free(term->high);
        free(term->weights);
    }
    view_model_free(distortion->views);
    free(distortion->pixels);
    rays_free(&distortion->rays);
    border_cost_free(&distortion->border_cost);
    paper_free(distortion->paper);
    free(distortion->original);
    free(distortion);
}

static void load_original(Distortion *distortion, const Scene *scene)
{
    for (int y = 0; y < CTU_SIZE; y++) {
        uint16_t *row = distortion->original + (size_t)y * distortion->stride;
        scene_get_levels(scene, &scene->own, &scene->own.depth,
                         distortion->top + min_int(y, distortion->rows - 1), row);
        for (int x = distortion->width; x < distortion->stride; x++)
            row[x] = row[x - 1];
    }
}

/* The padding keeps its weight of 0. */
static void set_weights(const Distortion *distortion, Term *term, double weight)
{
    for (size_t y = 0; y < (size_t)distortion->rows; y++)
        for (int x = 0; x < distortion->width; x++)
            term->weights[y * distortion->stride + x] = (float)weight;
}

static int levels_in(const Scene *scene, double pixels)
{
    return (int)fmin(ceil(pixels / scene_pixels_a_level(scene)), 1 << scene->bits);
}

static void load_cost(Distortion *distortion, const Scene *scene)
{
    const CostMethod method = scene->goal.method;
    const double pixels = scene_pixels_a_level(scene);
    const double knee = scene->view_count ? RIG_KNEE_PIXELS : KNEE_PIXELS;
    Term *term = &distortion->terms[TERM_MAIN];
    term->ranged = distortion->paper_aims;
    term->knee = method == COST_DNOSE || method == COST_DEPTH
                     ? 1 << scene->bits
                     : levels_in(scene, method == COST_VIEW ? knee : paper_knee);
    if (distortion->paper_aims)
        term->lead =
            paper_load(distortion->paper, scene, distortion->top,
                       &(PaperRows){distortion->stride, distortion->rows, distortion->original,
                                    term->low, term->high, term->weights});
    else if (scene->view_count && method == COST_VIEW)
        set_weights(distortion, term, 3.2 * pixels * pixels);
    else if (method == COST_DEPTH)
        set_weights(distortion, term, 1);
    else
        set_weights(distortion, term, (scene->has_other ? 0.5 : 1) * pixels * pixels);
}

/* A level e out of bounds is charged 2e - 1 times the bits that it takes to mend. That
 * only guides the search: a block that ends out of bounds is refused. */
static void load_bounds(Distortion *distortion, const Scene *scene, double lambda)
{
    Term *term = &distortion->terms[TERM_BOUNDS];
    term->ranged = true;
    term->knee = 1;
    set_weights(distortion, term, 3 * lambda);
    for (int y = 0; y < distortion->rows; y++) {
        const size_t start = (size_t)y * distortion->stride;
        bounds_of_row(scene, distortion->top + y, distortion->original + start, term->low + start,
                      term->high + start);
    }
}

/* Some renderers, RVS among them, take level 0 for a hole whatever the cameras say. */
static void load_zero(Distortion *distortion, const Scene *scene)
{
    Term *term = &distortion->terms[TERM_ZERO];
    term->ranged = true;
    term->knee = 1;
    set_weights(distortion, term, 1500);
    for (int y = 0; y < distortion->rows; y++) {
        uint16_t *low = term->low + (size_t)y * distortion->stride,
                 *high = term->high + (size_t)y * distortion->stride;
        picture_get_row(&scene->own.depth, 0, distortion->top + y, low);
        for (int x = 0; x < distortion->width; x++) {
            low[x] = (uint16_t)(low[x] ? scene->range.black + 1 : 0);
            high[x] = (uint16_t)(1 << scene->bits);
        }
    }
}

/* With fewer targets, or no second view to cover its errors, a row tells less of the next. */
static int period_of(const Scene *scene, int row_period)
{
    if (scene->view_count)
        return clamp_int(scene->view_count / 2, 1, row_period);
    return max_int(1, row_period * min_int(scene->target_count, 3) / (scene->has_other ? 3 : 9));
}

void distortion_load(Distortion *distortion, const Scene *scene, int top, double lambda,
                     int row_period, bool intra)
{
    const Goal *goal = &scene->goal;
    distortion->top = top;
    distortion->rows = min_int(CTU_SIZE, scene->own.depth.shape.height - top);
    distortion->unit = 1.0 / (ERROR_UNIT * scene->target_count);
    distortion->views_count = !goal->lossless && goal->method == COST_VIEW;
    distortion->paper_aims =
        !goal->lossless && goal->method != COST_VIEW && goal->method != COST_DEPTH;
    distortion->terms[TERM_MAIN].used = !goal->lossless;
    distortion->terms[TERM_BOUNDS].used = bounds_apply(scene);
    load_original(distortion, scene);
    distortion->scene = scene;
    distortion->period = period_of(scene, row_period);
    if (!goal->lossless && scene->view_count) {
        if (!distortion->pixels)
            distortion->pixels = allocate(1, sizeof *distortion->pixels);
        rays_free(&distortion->rays);
        distortion->rays = rays_of(&scene->lens);
    } else if (distortion->views_count) {
        view_model_load(distortion->views, scene, top, distortion->rows, distortion->period, true);
    }
    if (distortion->terms[TERM_MAIN].used)
        load_cost(distortion, scene);
    distortion->terms[TERM_ZERO].used =
        distortion->views_count && scene->view_count && !scene->own.lines[0].least;
    if (distortion->terms[TERM_ZERO].used)
        load_zero(distortion, scene);
    distortion->foresees = intra && distortion->views_count;
    if (distortion->foresees)
        border_cost_load(&distortion->border_cost, scene, top,
                         distortion_original(distortion, 0, top), lambda);
    if (distortion->terms[TERM_BOUNDS].used)
        load_bounds(distortion, scene, lambda);
}

void distortion_enter(Distortion *distortion, int left)
{
    distortion->left = left;
    if (distortion->pixels)
        pixel_costs_fill(distortion->pixels, distortion->scene, &distortion->rays, left,
                         distortion->top, distortion->period,
                         distortion_original(distortion, left, distortion->top));
}

static size_t place_of(const Distortion *distortion, int x, int y)
{
    return (size_t)(y - distortion->top) * distortion->stride + x;
}

Samples distortion_original(const Distortion *distortion, int x, int y)
{
    return (Samples){distortion->original + place_of(distortion, x, y), distortion->stride};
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

static float term_cost(const Distortion *distortion, const Term *term, const Patch *patch)
{
    if (!term->used || patch->height <= 0)
        return 0;
    const size_t at = (size_t)patch->y * distortion->stride + patch->x;
    const PositionErrors position_errors = {(term->ranged ? term->low : distortion->original) + at,
                                            (term->ranged ? term->high : distortion->original) + at,
                                            term->weights + at,
                                            distortion->stride,
                                            term->knee,
                                            term->lead};
    return cost_kernels()->position_errors(&position_errors, patch);
}

static double pixels_cost(const Distortion *distortion, Patch patch)
{
    const Samples original = distortion_original(distortion, patch.x, distortion->top + patch.y);
    patch.x -= distortion->left;
    return cost_kernels()->look_up(distortion->pixels, &patch, original) *
           (1.0 / (ROOT_UNIT * ROOT_UNIT));
}

double distortion_of_rows(const Distortion *distortion, Area area, Samples levels, int first,
                          int step)
{
    const Patch patch = patch_of(distortion, area, levels, first, step);
    double sum = 0;
    if (distortion->views_count && patch.height > 0)
        sum = distortion->pixels
                  ? pixels_cost(distortion, patch)
                  : distortion->unit * (double)view_model_try(distortion->views, &patch);
    if (distortion->foresees)
        sum += border_cost_of(&distortion->border_cost, &patch);
    for (int i = 0; i < TERM_COUNT; i++)
        sum += term_cost(distortion, &distortion->terms[i], &patch);
    return sum;
}

double distortion_of(const Distortion *distortion, Area area, Samples levels)
{
    return distortion_of_rows(distortion, area, levels, 0, 1);
}

void distortion_keep(Distortion *distortion, Area area, Samples levels)
{
    const Patch patch = patch_of(distortion, area, levels, 0, 1);
    if (distortion->views_count && !distortion->pixels && patch.height > 0)
        view_model_keep(distortion->views, &patch);
}

void distortion_undo(Distortion *distortion, Area area)
{
    distortion_keep(distortion, area, distortion_original(distortion, area.x, area.y));
}

double distortion_of_views(Distortion *distortion, const Scene *scene, Samples levels)
{
    if (!distortion->pixels) {
        view_model_load(distortion->views, scene, distortion->top, distortion->rows, 1, false);
        view_model_keep(distortion->views, &(Patch){levels.at, levels.stride, 0, 0,
                                                    distortion->stride, distortion->rows, 1});
        return distortion->unit * (double)view_model_error(distortion->views);
    }
    double error = 0;
    distortion->period = 1;
    for (int x = 0; x < distortion->stride; x += CTU_SIZE) {
        const Area area = square(x, distortion->top, CTU_LOG2);
        distortion_enter(distortion, x);
        error += pixels_cost(
            distortion, patch_of(distortion, area, (Samples){levels.at + x, levels.stride}, 0, 1));
    }
    return error;
}

Range distortion_bounds(const Distortion *distortion, int x, int y)
{
    const Term *bounds = &distortion->terms[TERM_BOUNDS];
    const size_t at = place_of(distortion, x, y);
    return x < distortion->width && y < distortion->top + distortion->rows
               ? (Range){bounds->low[at], bounds->high[at]}
               : (Range){0, UINT16_MAX};
}

bool distortion_allows(const Distortion *distortion, Area area, Samples levels)
{
    const Patch patch = patch_of(distortion, area, levels, 0, 1);
    return term_cost(distortion, &distortion->terms[TERM_BOUNDS], &patch) == 0;
}

void distortion_confine(const Distortion *distortion, Area area, int tolerance, uint16_t *levels)
{
    const Term *bounds = &distortion->terms[TERM_BOUNDS];
    const int width = min_int(area.width, distortion->width - area.x);
    for (int y = area.y; y < min_int(area.y + area.height, distortion->top + distortion->rows);
         y++, levels += area.width) {
        const size_t start = place_of(distortion, area.x, y);
        const uint16_t *original = distortion->original + start;
        for (int x = 0; x < width; x++)
            levels[x] = (uint16_t)clamp_int(
                clamp_int(levels[x], original[x] - tolerance, original[x] + tolerance),
                bounds->low[start + x], bounds->high[start + x]);
    }
}

Samples distortion_aims(const Distortion *distortion, Area area, const uint16_t *prediction,
                        ResidualPrice price, uint16_t *spare, int *joint)
{
    if (!distortion->paper_aims)
        return distortion_original(distortion, area.x, area.y);
    area.y -= distortion->top;
    const int changed = paper_aim(distortion->paper, area, prediction, price, spare);
    if (joint)
        *joint += changed;
    return (Samples){spare, area.width};
}
