#include "core/view_cost.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "core/cost.h"
#include "core/kernels.h"

FineRow fine_row_new(int width, int bits)
{
    return (FineRow){width, width + 1, square_unit(bits),
                     allocate(4 * (width + 1), sizeof(uint16_t))};
}

void fine_row_set(FineRow *row, const uint16_t *luma, int bits)
{
    static const int16_t taps[3][4] = {{-4, 54, 16, -2}, {-4, 36, 36, -4}, {-2, 16, 54, -4}};
    memcpy(row->luma, luma, row->width * sizeof *luma);
    for (int phase = 1; phase < 4; phase++)
        kernels()->filter4(row->luma + phase * row->stride, luma, taps[phase - 1], (1 << bits) - 1,
                           row->width);
}

static int luma_at(const FineRow *row, int quarter)
{
    quarter = clamp_int(quarter, 0, 4 * (row->width - 1));
    return row->luma[(quarter & 3) * row->stride + (quarter >> 2)];
}

ViewRow view_row_new(int width)
{
    return (ViewRow){.shift = allocate(width, sizeof(int16_t)),
                     .visible = allocate(width, sizeof(uint16_t)),
                     .shown = allocate(width, sizeof(uint32_t))};
}

void view_row_free(ViewRow *view)
{
    free(view->shift);
    free(view->visible);
    free(view->shown);
}

static int nearness_of(uint32_t shown)
{
    return (int16_t)(shown >> 16);
}

static uint32_t show(const ViewRow *view, const FineRow *texture, int column, int x)
{
    return (uint32_t)(view->direction * view->shift[x]) << 16 |
           (uint32_t)luma_at(texture, 4 * column + view->shift[x]);
}

/* The columns from `first` up to `end` have no pixel. One alone is a crack in a surface. */
static void show_gap(ViewRow *view, const FineRow *texture, const int16_t *winner, int first,
                     int end)
{
    uint32_t *shown = view->shown;
    const bool left = first > 0, right = end < texture->width;
    if (left && right && end == first + 1) {
        shown[first] = show(view, texture, first, winner[first - 1]);
        return;
    }
    uint32_t side = right ? show(view, texture, end, winner[end]) : 0;
    if (left && (!right || nearness_of(shown[first - 1]) <= nearness_of(side)))
        side = shown[first - 1];
    for (int column = first; column < end; column++)
        shown[column] = (uint32_t)INT16_MIN << 16 | SHOWN_HOLE | (side & SHOWN_LUMA);
}

void view_row_set(ViewRow *view, const Geometry *geometry, const Target *target,
                  const uint16_t *original, const FineRow *texture, bool hiding,
                  Occlusion *occlusion)
{
    const int width = texture->width, quarters = 4 / geometry->precision;
    const int16_t *winner = occlusion->winner;
    view->quarters = (float)(4 * target->disparity.scale);
    view->direction = target->direction;
    view->cover = hiding ? COVER_QUARTERS : 1 << 20;
    kernels()->look_up((uint16_t *)view->shift, original, (const uint16_t *)target->shift, width);
    for (int x = 0; x < width; x++) {
        view->shift[x] = (int16_t)(view->shift[x] * quarters);
        view->visible[x] = !hiding;
    }
    occlusion_find(occlusion, geometry, target, original);
    for (int column = 0; column < width;) {
        for (; winner[column] >= 0; column++) { /* winner[width] is -1 */
            view->shown[column] = show(view, texture, column, winner[column]);
            view->visible[winner[column]] = 1;
        }
        const int first = column;
        while (column < width && winner[column] < 0)
            column++;
        show_gap(view, texture, winner, first, column);
    }
}

static float square(int difference, const FineRow *texture)
{
    return (float)(difference * difference) * texture->unit;
}

float view_cost(const ViewRow *view, const FineRow *texture, int x, int change)
{
    const float moved = (float)change * view->quarters;
    const float drift = moved * moved * (DRIFT_COST / 16);
    const int old_shift = view->shift[x], shift = old_shift + (int)lrintf(moved);
    const int old_column = x + ((2 - old_shift) >> 2), column = x + ((2 - shift) >> 2);
    const bool inside = column >= 0 && column < texture->width;
    const uint32_t shown = view->shown[clamp_int(column, 0, texture->width - 1)];
    const int nearness = view->direction * shift;
    const float landing =
        square(luma_at(texture, 4 * column + shift) - (int)(shown & SHOWN_LUMA), texture) +
        (shown & SHOWN_HOLE ? HOLE_COST : 0);
    /* A hidden pixel is free until it comes out. */
    if (!view->visible[x])
        return inside && nearness >= nearness_of(shown) ? landing + drift : 0;
    const bool seen =
        inside &&
        nearness_of(shown) - max_int(nearness, view->direction * old_shift) <= view->cover;
    /* If its neighbours move as it does, one of them takes its old place. */
    const float leaving = square(luma_at(texture, 4 * old_column + shift) -
                                     luma_at(texture, 4 * old_column + old_shift),
                                 texture);
    const float share = change > 0 ? LANDING_NEARER : LANDING_FARTHER;
    return (seen ? landing : 0) * (shown & SHOWN_HOLE ? LANDING_IN_HOLE : share) +
           leaving * (1 - share) + drift;
}
