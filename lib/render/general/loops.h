/* The loops that mix the sources and fill holes. The compiler vectorises them. */
#pragma once

#include "render/general/footprints.h"
#include "render/general/lighting.h"

enum { PHASE_BITS = 6, PHASES = 1 << PHASE_BITS, TAP_BITS = 7 };

/* For a run of the target: where each pixel lies in a source, in 1/PHASES pixel, and its weight. */
typedef struct {
    int32_t x[RUN], y[RUN];
    float weights[RUN], nearness[RUN];
    float gains[RUN]; /* of its luma */
} Places;

typedef struct {
    Mapping mapping; /* from the target to the source */
    float width, height;
    float weight;
    Radius radii[2];         /* of the target and the source */
    float exposure, falloff; /* as in Lighting: how much brighter the target is */
} Fetching;

/* What lies behind the nearest surface counts less the further behind it is. */
SHARED_KERNEL float weight_behind(float nearness, float front)
{
    const float behind = greater(front - nearness, 0) * 7 / greater(front, 1e-30F);
    const float fall = 1 + behind * behind;
    return 1 / (fall * fall) + 0.001F;
}

SHARED_KERNEL void place_run(Places *restrict to, const Fetching *given, const int32_t *marks,
                             const float *front, int first, int count, int y)
{
    const Fetching f = *given;
    Spots spots;
    for (int i = 0; i < count; i++) {
        const float trust = (float)(marks[i] & TRUST_MASK) * (1.0F / TRUST_MASK);
        to->nearness[i] = mark_nearness(marks[i]);
        to->weights[i] = f.weight * trust * trust * weight_behind(to->nearness[i], front[i]);
    }
    carry_run(&spots, &f.mapping, to->nearness, first, count, y);
    for (int i = 0; i < count; i++) {
        const float brighter =
            f.exposure +
            f.falloff * (radius_squared(f.radii[0], (float)(first + i), (float)y) -
                         lesser(radius_squared(f.radii[1], spots.x[i], spots.y[i]), 1));
        to->x[i] = (int32_t)(within(spots.x[i] + 1, 0, f.width + 1) * PHASES + 0.5F) - PHASES;
        to->y[i] = (int32_t)(within(spots.y[i] + 1, 0, f.height + 1) * PHASES + 0.5F) - PHASES;
        to->gains[i] = 1 + brighter * (1 + brighter / 2);
    }
}

/* Four pixels become one. It is known if three of them are. */
SHARED_KERNEL void pull_row(const Layer *coarse, const Layer *fine, int y, float bias)
{
    const ptrdiff_t stride = fine->known.stride, offsets[] = {0, 1, stride, stride + 1};
    for (ptrdiff_t first = 0; first < coarse->known.width; first += RUN) {
        const ptrdiff_t count =
            coarse->known.width - first < RUN ? coarse->known.width - first : RUN;
        const float *known = float_row(&fine->known, 2 * y) + 2 * first,
                    *nearness = float_row(fine->channels, 2 * y) + 2 * first;
        float parts[4][RUN], *restrict sums = float_row(&coarse->known, y) + first;
        for (ptrdiff_t i = 0; i < count; i++) {
            float farthest = 1e30F, weights[4], all = 1e-30F, sum = 0;
            for (int k = 0; k < 4; k++)
                farthest = lesser(
                    farthest, known[2 * i + offsets[k]] > 0 ? nearness[2 * i + offsets[k]] : 1e30F);
            for (int k = 0; k < 4; k++) {
                const float own = greater(nearness[2 * i + offsets[k]], farthest),
                            ahead = bias * (own - farthest) / (own + 1e-30F);
                all += weights[k] = known[2 * i + offsets[k]] / (1 + ahead * ahead);
                sum += known[2 * i + offsets[k]];
            }
            for (int k = 0; k < 4; k++)
                parts[k][i] = weights[k] / all;
            sums[i] = lesser(sum / 3, 1);
        }
        for (int c = 0; c < fine->count; c++) {
            const float *from = float_row(&fine->channels[c], 2 * y) + 2 * first;
            float *restrict to = float_row(&coarse->channels[c], y) + first;
            for (ptrdiff_t i = 0; i < count; i++)
                to[i] = parts[0][i] * from[2 * i] + parts[1][i] * from[2 * i + 1] +
                        parts[2][i] * from[2 * i + stride] + parts[3][i] * from[2 * i + stride + 1];
        }
    }
}

/* Each pixel takes from the coarser layer as much as it is unknown. It may write one into the
 * margin. */
SHARED_KERNEL void push_row(const Layer *fine, const Layer *coarse, int y)
{
    const float *known = float_row(&fine->known, y);
    for (int c = 0; c < fine->count; c++) {
        const float *near = float_row(&coarse->channels[c], y / 2),
                    *far = float_row(&coarse->channels[c], y / 2 + y % 2 * 2 - 1);
        float *restrict to = float_row(&fine->channels[c], y);
        for (ptrdiff_t x = 0, width = coarse->known.width; x < width; x++) {
            const float middle = 9 * near[x] + 3 * far[x];
            to[2 * x] +=
                (1 - known[2 * x]) * ((middle + 3 * near[x - 1] + far[x - 1]) / 16 - to[2 * x]);
            to[2 * x + 1] += (1 - known[2 * x + 1]) *
                             ((middle + 3 * near[x + 1] + far[x + 1]) / 16 - to[2 * x + 1]);
        }
    }
}
