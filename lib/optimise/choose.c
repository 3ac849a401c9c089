#include "optimise/choose.h"

#include <string.h>

#include "base/kernels.h"
#include "base/number.h"
#include "geometry/ranges.h"
#include "optimise/kernels.h"

void row_init(Row *row, int width)
{
    *row = (Row){.width = width,
                 .original = allocate(width, sizeof(uint16_t)),
                 .initial = allocate(width, sizeof(uint16_t)),
                 .previous = allocate(width, sizeof(uint16_t)),
                 .luma = (uint16_t *)allocate(width + 2, sizeof(uint16_t)) + 1,
                 .chosen = allocate(width, sizeof(uint16_t)),
                 .stake = allocate(width, sizeof(float)),
                 .load = allocate(width + 1, sizeof(float)),
                 .settled = allocate(width, sizeof(bool)),
                 .occlusion = occlusion_new(width)};
}

void row_free(Row *row)
{
    free(row->original);
    free(row->initial);
    free(row->previous);
    free(row->luma - 1);
    free(row->chosen);
    free(row->stake);
    free(row->load);
    free(row->settled);
    occlusion_free(&row->occlusion);
    free(row->groups.words);
    free(row->stages);
    dynprog_free(&row->dynprog);
}

static int previous_level(const Problem *problem, const Row *row, int x)
{
    const uint16_t *range = problem->geometry->ranges.of_level;
    return row->has_previous && range[row->previous[x]] == range[row->initial[x]]
               ? row->previous[x]
               : problem->rate->anchor[row->initial[x]];
}

/* Prices these levels of pixel x, each once. */
static void price(const Problem *problem, const Row *row, int x, const int *levels, int count,
                  Stage *stage)
{
    const Ranges *ranges = &problem->geometry->ranges;
    const int original = row->original[x], previous = previous_level(problem, row, x);
    const Likelihood likelihood =
        likelihood_over(problem->gaussian, original, range_of(ranges, row->initial[x]));
    const double weight = problem->gain * texture_activity(row->luma, x, problem->texture_unit);
    stage->count = 0;
    for (int i = 0; i < count; i++) {
        bool repeated = false;
        for (int j = 0; j < i; j++)
            repeated |= levels[j] == levels[i];
        const double error = levels[i] - original;
        if (!repeated)
            stage->choices[stage->count++] =
                (Choice){levels[i], likelihood_of(&likelihood, levels[i]), weight * error * error,
                         rate_of(problem->rate, ranges, levels[i], previous)};
    }
}

/* Four levels stand for a range of any width. All but the anchor and the previous level have the
 * same R, and enter J as P * (d + X) with X >= 0. As the error grows, that term rises and then
 * falls, so it is least at the smallest or the largest error. */
static void price_range(const Problem *problem, const Row *row, int x, Stage *stage)
{
    const Range range = range_of(&problem->geometry->ranges, row->initial[x]);
    const int original = row->original[x];
    const int levels[] = {clamp_int(original, range.low, range.high),
                          problem->rate->anchor[range.low], previous_level(problem, row, x),
                          2 * original < range.low + range.high ? range.high : range.low};
    price(problem, row, x, levels, COUNT(levels), stage);
}

static void price_chosen(const Problem *problem, const Row *row, int x, Stage *stage)
{
    const int level = row->chosen[x];
    price(problem, row, x, &level, 1, stage);
}

/* Leaving an anchor costs at least this, and saves at most the d of the pixels concerned. Where
 * that is less, the anchors are the optimum and no search is needed. */
static float least_loss(const Problem *problem)
{
    return (float)(problem->lambda * RATE_MARGIN);
}

static void choose_alone(const Problem *problem, Row *row, int x)
{
    Stage stage;
    price_range(problem, row, x, &stage);
    row->chosen[x] = (uint16_t)stage.choices[stage_best_alone(&stage, problem->lambda)].level;
}

/* A pixel that an earlier target's group has settled takes part with that one level. */
static void choose_jointly(const Problem *problem, Row *row, Group group)
{
    float stake = 0;
    for (int z = 0; z < group.size; z++)
        stake += row->stake[group.pixels[z]];
    if (stake > least_loss(problem)) {
        row->stages = reserve(row->stages, &row->stage_capacity, group.size, sizeof(Stage));
        for (int z = 0; z < group.size; z++) {
            const int x = group.pixels[z];
            (row->settled[x] ? price_chosen : price_range)(problem, row, x, &row->stages[z]);
        }
        dynprog_solve(&row->dynprog, row->stages, group.size, problem->lambda);
        for (int z = 0; z < group.size; z++) {
            const Choice *choice = &row->stages[z].choices[row->stages[z].picked];
            row->chosen[group.pixels[z]] = (uint16_t)choice->level;
            row->stake[group.pixels[z]] = (float)choice->d;
        }
    }
    for (int z = 0; z < group.size; z++)
        row->settled[group.pixels[z]] = true;
}

static GroupSpan groups_of(const Problem *problem, Row *row, int t)
{
    if (problem->held[t])
        return frame_groups_row(problem->held[t], row->y);
    occlusion_find(&row->occlusion, problem->geometry, &problem->geometry->targets[t],
                   row->initial);
    row->groups.length = 0;
    groups_append(&row->groups, &row->occlusion, row->y);
    return groups_all(&row->groups);
}

/* Whether any group of the row could have enough at stake. This takes the same time however many
 * groups there are, and spares most rows the search. */
static bool any_group_at_stake(const Problem *problem, Row *row)
{
    const Geometry *geometry = problem->geometry;
    for (int t = 0; t < geometry->target_count; t++) {
        int16_t *restrict column = row->occlusion.column;
        float *restrict load = row->load;
        row_kernels()->land(column, row->initial, geometry->targets[t].column, false, row->width);
        memset(load, 0, (row->width + 1) * sizeof *load);
        for (int x = 0; x < row->width; x++)
            load[column[x]] += row->stake[x];
        if (optimise_kernels()->first_above(load, least_loss(problem), row->width) < row->width)
            return true;
    }
    return false;
}

void choose_levels(const Problem *problem, Row *row)
{
    const OptimiseKernels *run = optimise_kernels();
    const int width = row->width;
    row_kernels()->look_up(row->chosen, row->initial, problem->rate->anchor, width);
    if (problem->method == METHOD_DNOSE)
        return;
    run->stakes(row->stake, row->chosen, row->original, row->luma, (float)problem->gain,
                problem->texture_unit, width);
    memset(row->settled, 0, width * sizeof *row->settled);
    if (problem->method == METHOD_ODC && any_group_at_stake(problem, row))
        for (int t = 0; t < problem->geometry->target_count; t++) {
            GroupSpan groups = groups_of(problem, row, t);
            for (Group group; groups_next(&groups, &group);)
                choose_jointly(problem, row, group);
        }
    const float least = least_loss(problem);
    for (int x = 0; (x += run->first_above(row->stake + x, least, width - x)) < width; x++)
        if (!row->settled[x])
            choose_alone(problem, row, x);
}

double row_rate(const Problem *problem, const Row *row, const uint16_t *levels)
{
    double bits = 0;
    for (int x = 0; x < row->width; x++)
        bits += rate_of(problem->rate, &problem->geometry->ranges, levels[x],
                        previous_level(problem, row, x));
    return bits;
}

double row_distortion(const Problem *problem, Row *row)
{
    double sum = 0;
    Stage stage;
    memset(row->settled, 0, row->width * sizeof *row->settled);
    for (int t = 0; t < problem->geometry->target_count; t++) {
        GroupSpan groups = groups_of(problem, row, t);
        for (Group group; groups_next(&groups, &group);) {
            double product = 1;
            for (int z = 0; z < group.size; z++) {
                const int x = group.pixels[z];
                price_chosen(problem, row, x, &stage);
                product *= stage.choices[0].p;
                sum += row->settled[x] ? 0 : product * stage.choices[0].d;
                row->settled[x] = true;
            }
        }
    }
    for (int x = 0; x < row->width; x++)
        if (!row->settled[x] && row->chosen[x] != row->original[x]) {
            price_chosen(problem, row, x, &stage);
            sum += stage.choices[0].p * stage.choices[0].d;
        }
    return sum;
}
