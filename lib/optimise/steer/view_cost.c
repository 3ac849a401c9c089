#include "optimise/steer/view_cost.h"

#include <math.h>
#include <string.h>

#include "base/kernels.h"
#include "base/number.h"
#include "base/picture.h"
#include "optimise/steer/kernels.h"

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
        steer_kernels()->filter4(row->luma + phase * row->stride, luma, taps[phase - 1],
                                 (1 << bits) - 1, row->width);
    /* A position beyond an end has that end's sample. */
    row->luma[3 * row->stride - 1] = luma[0];
    for (int phase = 1; phase < 3; phase++)
        row->luma[phase * row->stride + row->width - 1] = luma[row->width - 1];
}

static int luma_at(const FineRow *row, int quarter)
{
    quarter = clamp_int(quarter, 0, 4 * (row->width - 1));
    return row->luma[(quarter & 3) * row->stride + (quarter >> 2)];
}

/* What pixel x shows on the column that this shift takes it to: luma_at(4 * column + shift), which
 * lies from a quarter before x to a half after it. */
static inline int luma_landed(const FineRow *row, int x, int shift)
{
    const uint16_t *luma = row->luma + x;
    const int stride = row->stride, back = (2 - shift) & 3;
    const int half = luma[2 * stride], quarter = luma[stride], whole = *luma,
              before = luma[3 * stride - 1];
    return back == 0 ? half : back == 1 ? quarter : back == 2 ? whole : before;
}

ViewRow view_row_new(int width)
{
    return (ViewRow){.shift = allocate(width, sizeof(int16_t)),
                     .visible = allocate(width, sizeof(uint16_t)),
                     .offered = allocate(width, sizeof(uint32_t)),
                     .shown = allocate(width, sizeof(uint32_t))};
}

void view_row_free(ViewRow *view)
{
    free(view->shift);
    free(view->visible);
    free(view->offered);
    free(view->shown);
}

static int nearness_of(uint32_t shown)
{
    return (int16_t)(shown >> 16);
}

static uint32_t pack(int nearness, int luma)
{
    return (uint32_t)nearness << 16 | (uint32_t)luma;
}

/* The columns from `first` up to `end` have no pixel. One alone is a crack in a surface. */
static void show_gap(ViewRow *view, const FineRow *texture, const int16_t *winner, int first,
                     int end)
{
    uint32_t *shown = view->shown;
    const bool left = first > 0, right = end < texture->width;
    if (left && right && end == first + 1) {
        shown[first] = pack(nearness_of(shown[first - 1]),
                            luma_at(texture, 4 * first + view->shift[winner[first - 1]]));
        return;
    }
    uint32_t side = right ? view->offered[winner[end]] : 0;
    if (left && (!right || nearness_of(shown[first - 1]) <= nearness_of(side)))
        side = shown[first - 1];
    for (int column = first; column < end; column++)
        shown[column] = pack(INT16_MIN, SHOWN_HOLE | (int)(side & SHOWN_LUMA));
}

/* Also turns the shifts into quarters. */
static void offer(uint32_t *restrict offered, int16_t *restrict shift, FineRow texture,
                  int quarters, int direction)
{
    for (int x = 0; x < texture.width; x++) {
        shift[x] = (int16_t)(shift[x] * quarters);
        offered[x] = pack((int16_t)(direction * shift[x]), luma_landed(&texture, x, shift[x]));
    }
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
    row_kernels()->look_up((uint16_t *)view->shift, original, (const uint16_t *)target->shift,
                           width);
    offer(view->offered, view->shift, *texture, quarters, target->direction);
    for (int x = 0; x < width; x++)
        view->visible[x] = !hiding;
    occlusion_find(occlusion, geometry, target, original);
    for (int column = 0; column < width;) {
        for (; winner[column] >= 0; column++) { /* winner[width] is -1 */
            view->shown[column] = view->offered[winner[column]];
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
        square(luma_landed(texture, x, shift) - (int)(shown & SHOWN_LUMA), texture) +
        (shown & SHOWN_HOLE ? HOLE_COST : 0);
    /* A hidden pixel is free until it comes out. */
    if (!view->visible[x])
        return inside && nearness >= nearness_of(shown) ? landing + drift : 0;
    const bool seen =
        inside &&
        nearness_of(shown) - max_int(nearness, view->direction * old_shift) <= view->cover;
    /* If its neighbours move as it does, one of them takes its old place. */
    const float leaving = square(
        luma_at(texture, 4 * old_column + shift) - (int)(view->offered[x] & SHOWN_LUMA), texture);
    const float share = change > 0 ? LANDING_NEARER : LANDING_FARTHER;
    return (seen ? landing : 0) * (shown & SHOWN_HOLE ? LANDING_IN_HOLE : share) +
           leaving * (1 - share) + drift;
}
