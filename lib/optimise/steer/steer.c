#include "optimise/steer/steer.h"

#include <math.h>

#include "base/number.h"

static float cost_of(const CostRow *cost, int x, int level)
{
    float sum = 0;
    for (int t = 0; t < cost->count; t++)
        sum += view_cost(&cost->views[t], cost->texture, x, level - cost->original[x]);
    return sum * (1.0F / (float)cost->count);
}

/* Walks from the aim towards the original level, whose C is 0, for as long as a level could win. */
static int best_level(const CostRow *cost, const SteerStep *step, int x, float aim)
{
    const int original = cost->original[x], start = (int)lrintf(aim);
    const int sign = start < original ? -1 : 1;
    int best = original, stride = 1 << (step->bits - 8);
    float least = step->weight * (((float)original - aim) * ((float)original - aim));
    for (int left = abs(start - original), tries = 1; left > 0; left -= stride, tries++) {
        const int level = original + sign * left;
        const float pull = step->weight * (((float)level - aim) * ((float)level - aim));
        if (!(pull < least))
            break;
        const float total = cost_of(cost, x, level) + pull;
        if (total < least) {
            least = total;
            best = level;
        }
        if (tries >= FINE_TRIES)
            stride += (stride + 1) / 2;
    }
    return best;
}

void steer_pixels(const CostRow *cost, const SteerStep *step, const uint16_t *decoded,
                  const uint16_t *smooth, uint16_t *state, uint16_t *steered, int first, int end)
{
    const int lowest = step->zero_invalid, top = (1 << step->bits) - 1;
    const float unit = state_unit(step->bits);
    for (int x = first; x < end; x++) {
        const float u = (float)(state[x] - STATE_ZERO) * unit;
        const float wish = (float)smooth[x] * (unit / 2) + u;
        const float aim = wish < (float)lowest ? (float)lowest
                          : wish > (float)top  ? (float)top
                                               : wish;
        const int y = best_level(cost, step, x, aim);
        const float next = u + step->rho * (float)(decoded[x] - y);
        const bool valid = cost->original[x] >= lowest;
        state[x] = (uint16_t)clamp_int(STATE_ZERO + (int)lrintf(next * (1 / unit)), 0, UINT16_MAX);
        steered[x] = (uint16_t)(valid ? clamp_int((int)lrintf((float)y - next), lowest, top) : 0);
    }
}

void cost_pixels(const CostRow *cost, const uint16_t *levels, float *costs, int first, int end)
{
    for (int x = first; x < end; x++)
        costs[x] = levels[x] == cost->original[x] ? 0 : cost_of(cost, x, levels[x]);
}
