#include "render/general/kernels.h"

static void span(int16_t rows[2], const PointWarp *warp, int first, int count, int y)
{
    span_run(rows, warp, first, count, y);
}

static void cast(Footprints *restrict to, const PointWarp *warp, int first, int count, int y)
{
    cast_run(to, warp, first, count, y);
}

static bool stamp(int32_t *restrict large, const Footprints *prints, const MarkBand *band,
                  int count)
{
    return stamp_run(large, prints, band, count);
}

static void place(Places *restrict to, const Fetching *fetching, const int32_t *marks,
                  const float *front, int first, int count, int y)
{
    place_run(to, fetching, marks, front, first, count, y);
}

static void pull(const Layer *coarse, const Layer *fine, int y, float bias)
{
    pull_row(coarse, fine, y, bias);
}

static void push(const Layer *fine, const Layer *coarse, int y)
{
    push_row(fine, coarse, y);
}

static void fetch(int32_t *to, const SamplePlane *plane, const int32_t *x, const int32_t *y,
                  const int16_t *taps, int count)
{
    for (int i = 0; i < count; i++) {
        const uint16_t *from = first_tap(plane, x[i], y[i]);
        const int16_t *across = taps_at(taps, x[i]), *down = taps_at(taps, y[i]);
        to[i] = 0;
        for (int row = 0; row < 4; row++, from += plane->stride)
            for (int column = 0; column < 4; column++)
                to[i] += down[row] * across[column] * from[column];
    }
}

const ProjectKernels project_plain = {span, cast, stamp, place, pull, push, fetch};
