#include "encode/cost/kernels.h"
#include "encode/cost/pixel_errors.h"

static int drawn_cost(int32_t word, int luma)
{
    const int error = (word & ((1 << SHARE_BITS) - 1)) * luma - (word >> AIM_SHIFT);
    return error * error / (FULL_SHARE * FULL_SHARE / ERROR_UNIT) -
           price_steps(word) * PRICE_STEP * ERROR_UNIT;
}

/* Moves the front past a pixel, and returns its cost. */
static int step(const Walk *walk, int x, int quarter, Front *front)
{
    const int column = column_of(walk, quarter), limit = front->limit;
    if (column <= limit) {
        const bool behind =
            column >= 0 && front->thickness < THICK && column < limit - front->thickness;
        return behind ? max_int(0, drawn_cost(walk->words[column], luma_of(walk, x, quarter))) : 0;
    }
    *front =
        (Front){column, column > limit + 2 ? 0 : min_int(front->thickness + column - limit, THICK)};
    const int cost = drawn_cost(walk->words[column], luma_of(walk, x, quarter));
    if (column == limit + 2)
        return cost + drawn_cost(walk->words[column - 1], luma_of(walk, x - 1, quarter));
    return column > limit + 2 ? cost + fill_cost(walk, x, limit, column) : cost;
}

static int64_t walk_row(const Walk *walk, Stretch stretch, bool keep)
{
    const bool mirrored = walk->line->mirrored;
    const int first = mirrored ? walk->length - stretch.x - stretch.width : stretch.x,
              end = first + stretch.width;
    int64_t change = 0;
    Front front = front_of(walk->front[first - 1]);
    for (int x = first; x < walk->length; x++) {
        const int source = mirrored ? walk->length - 1 - x : x;
        const int quarter = quarter_of(
            walk, x, x < end ? stretch.levels[source - stretch.x] : walk->levels[source]);
        const int cost = step(walk, x, quarter, &front);
        change += cost - walk->cost[x];
        const bool as_before = front_word(front) == walk->front[x];
        if (keep) {
            walk->cost[x] = cost;
            walk->front[x] = front_word(front);
        }
        if (as_before && x >= end - 1)
            break;
    }
    return change;
}

static int64_t walk(const Walk *walks, int count, Stretch stretch, bool keep)
{
    int64_t change = 0;
    for (int i = 0; i < count; i++)
        change += walk_row(walks + i, stretch, keep);
    return change;
}

static void draw(const Walk *walk, Drawing *drawing)
{
    draw_pixels(walk, 0, walk->length, drawing);
}

static float position_errors(const PositionErrors *errors, const Patch *patch)
{
    float lanes[8] = {0};
    for (int y = 0; y < patch->height; y += patch->step)
        for (int x = 0; x < patch->width; x++) {
            const int level = patch->levels[y * patch->stride + x], at = y * errors->stride + x;
            const int outside =
                max_int(errors->low[at] - level, 0) | max_int(level - errors->high[at], 0);
            const int error = outside ? outside + errors->lead : 0;
            const int bent = min_int(error, errors->knee);
            lanes[x % 8] += (float)(bent * (2 * error - bent)) * errors->weights[at];
        }
    return add_lanes(lanes);
}

static void add_pixel_errors(KnotSums sums, const PixelRun *run)
{
    add_pixel_errors_run(sums, run);
}

static float look_up(const PixelCosts *costs, const Patch *patch, Samples original)
{
    float lanes[8] = {0};
    for (int y = 0; y < patch->height; y += patch->step)
        for (int x = 0; x < patch->width; x++)
            lanes[x % 8] += pixel_cost(costs, (patch->y + y) * CTU_SIZE + patch->x + x,
                                       patch->levels[y * patch->stride + x] -
                                           original.at[y * original.stride + x]);
    return add_lanes(lanes);
}

const CostKernels cost_plain = {
    .walk = walk,
    .draw = draw,
    .interpolate = interpolate_phases,
    .price = price_columns,
    .position_errors = position_errors,
    .add_pixel_errors = add_pixel_errors,
    .look_up = look_up,
};
