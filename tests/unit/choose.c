/* add and odc reach the least J over every level of every range, with P and d computed here from
 * their definitions. This holds the shortcuts to account: four levels a pixel, and no search where
 * little is at stake. */
#include "optimise/choose.h"

#include "check.h"

enum { WIDTH = 40 };

static double least_cost(const Problem *problem, const Row *row, const uint16_t *pixels, int left,
                         double product, bool as_chosen)
{
    if (!left)
        return 0;
    const Ranges *ranges = &problem->geometry->ranges;
    const int x = *pixels, original = row->original[x];
    const Range range = range_of(ranges, row->initial[x]);
    const int previous = row->has_previous && range_holds(range, row->previous[x])
                             ? row->previous[x]
                             : problem->rate->anchor[range.low];
    const double spread = 2 * pow(problem->gaussian->sigma, 2);
    const double activity =
        1 + (pow(row->luma[x] - row->luma[x - 1], 2) + pow(row->luma[x + 1] - row->luma[x], 2)) / 2;
    double least = INFINITY;
    for (int v = range.low; v <= range.high; v++) {
        if (as_chosen && v != row->chosen[x])
            continue;
        double inverse = 0;
        for (int other = range.low; other <= range.high; other++)
            inverse += exp((pow(v - original, 2) - pow(other - original, 2)) / spread);
        const double moved = problem->geometry->targets[0].disparity.scale * (v - original);
        least = fmin(least, product / inverse * moved * moved * activity +
                                problem->lambda * rate_of(problem->rate, ranges, v, previous) +
                                least_cost(problem, row, pixels + 1, left - 1, product / inverse,
                                           as_chosen));
    }
    return least;
}

static void check_best(const Problem *problem, const Row *row, const uint16_t *pixels, int count)
{
    CHECK(close_to(least_cost(problem, row, pixels, count, 1, true),
                   least_cost(problem, row, pixels, count, 1, false)));
}

/* Returns the number of groups searched. */
static int check_row(const Problem *problem, const Row *row)
{
    bool grouped[WIDTH] = {false};
    GroupList list = {0};
    Occlusion occlusion = occlusion_new(WIDTH);
    occlusion_find(&occlusion, problem->geometry, problem->geometry->targets, row->initial);
    if (problem->method == METHOD_ODC)
        groups_append(&list, &occlusion, 0);
    int searched = 0;
    GroupSpan groups = groups_all(&list);
    for (Group group; groups_next(&groups, &group);) {
        double combinations = 1;
        for (int z = 0; z < group.size; z++) {
            grouped[group.pixels[z]] = true;
            combinations *=
                range_width(range_of(&problem->geometry->ranges, row->initial[group.pixels[z]]));
        }
        if (combinations < 1500) {
            check_best(problem, row, group.pixels, group.size);
            searched++;
        }
    }
    for (int x = 0; x < WIDTH; x++)
        if (!grouped[x])
            check_best(problem, row, &(uint16_t){(uint16_t)x}, 1);
    occlusion_free(&occlusion);
    free(list.words);
    return searched;
}

static void fill_row(Row *row)
{
    const int error = pick(0, 1) * pick(1, 30);
    random_row(row->original, WIDTH, 8);
    random_row(row->luma - 1, WIDTH + 2, 8);
    row->has_previous = pick(0, 1);
    for (int x = 0; x < WIDTH; x++) {
        row->initial[x] = (uint16_t)clamp_int(row->original[x] + pick(-error, error), 0, 255);
        row->previous[x] = (uint16_t)clamp_int(row->initial[x] + pick(-3, 3), 0, 255);
    }
}

int main(void)
{
    Row row;
    RateModel rate = {0};
    Gaussian gaussian = {0};
    const FrameGroups *const none[1] = {NULL};
    int searched = 0;
    row_init(&row, WIDTH);
    while (next_seed(1200)) {
        Geometry geometry = random_geometry(8, 1, 30);
        fill_row(&row);
        rate_begin(&rate, &geometry);
        rate_observe(&rate, &geometry.ranges, row.initial, row.previous, NULL, WIDTH);
        rate_settle(&rate, &geometry.ranges);
        gaussian_set(&gaussian, pow(10, uniform(-0.7, 1.7)), 256);
        Problem problem = {.geometry = &geometry,
                           .gaussian = &gaussian,
                           .rate = &rate,
                           .held = none,
                           .lambda = pow(10, uniform(-4, 2)),
                           .gain = position_gain(&geometry),
                           .texture_unit = 1};
        for (problem.method = METHOD_ADD; problem.method <= METHOD_ODC; problem.method++) {
            choose_levels(&problem, &row);
            searched += check_row(&problem, &row);
        }
        geometry_free(&geometry);
    }
    CHECK(searched > 3000);
    row_free(&row);
    rate_free(&rate);
    gaussian_free(&gaussian);
    return 0;
}
