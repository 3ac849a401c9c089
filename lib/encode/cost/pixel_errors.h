/* What becomes of a run of pixels in one target view as their levels go wrong. The compiler
 * vectorises these loops. */
#pragma once

#include "encode/cost/pixel_costs.h"
#include "render/general/footprints.h"

/* The reference where some pixels land. Outside it, `inside` is 0. */
typedef struct {
    int32_t places[RUN];
    float inside[RUN], luma[RUN], weight[RUN];
    float ahead[RUN]; /* of its surface, as a part of the nearness; below 0 for behind */
} Landing;

SHARED_KERNEL void land(Landing *restrict to, const Spots *spots, const TargetView *target_view,
                        int count)
{
    const uint32_t *reference = (const void *)target_view->reference.data;
    const int32_t width = target_view->lens.width;
    const float right = (float)width - 0.01F, bottom = (float)target_view->lens.height - 0.01F;
    uint32_t words[RUN];
    for (int i = 0; i < count; i++) {
        const float x = within(spots->x[i] + 0.5F, 0, right),
                    y = within(spots->y[i] + 0.5F, 0, bottom);
        to->places[i] = (int32_t)y * width + (int32_t)x;
        const int inside =
            (fabsf(x - spots->x[i]) + fabsf(y - spots->y[i]) < 1.5F) & (spots->nearness[i] > 0);
        to->inside[i] = inside ? 1.0F : 0.0F;
    }
    for (int i = 0; i < count; i++)
        words[i] = reference[to->places[i]];
    for (int i = 0; i < count; i++) {
        const float nearness =
            mark_nearness((int32_t)(words[i] >> NEARNESS_SHIFT << (NEARNESS_SHIFT - 1)));
        const float root = (float)(int32_t)(words[i] >> WEIGHT_SHIFT & WEIGHT_STEPS);
        to->luma[i] = (float)(int32_t)(words[i] & 255);
        to->weight[i] = root * root * ((float)MOST_WEIGHT / (WEIGHT_STEPS * WEIGHT_STEPS));
        to->ahead[i] =
            (spots->nearness[i] - nearness) / (greater(spots->nearness[i], nearness) + 1e-30F);
    }
}

/* From 0 to 1, as one surface comes to hide another that it is this far ahead of. */
SHARED_KERNEL float hiding(float ahead, float firm)
{
    const float lead = greater(ahead, 0) * firm, square = lead * lead;
    return square / (1 + square);
}

/* The texture's luma at a distance from each pixel. */
SHARED_KERNEL void sample_away(float *restrict to, const PixelRun *run, const float *dx,
                               const float *dy, float levels)
{
    const int count = run->count, width = run->width;
    const float right = (float)(width - 1), bottom = (float)(run->height - 1), x = (float)run->x,
                y = (float)run->y;
    const uint32_t *all = run->quads;
    float across[RUN], down[RUN];
    int32_t places[RUN];
    uint32_t quads[RUN];
    for (int i = 0; i < count; i++) {
        const float u = within(x + (float)i + dx[i] * levels, 0, right),
                    v = within(y + dy[i] * levels, 0, bottom);
        places[i] = (int32_t)v * width + (int32_t)u;
        across[i] = u - (float)(int32_t)u;
        down[i] = v - (float)(int32_t)v;
    }
    for (int i = 0; i < count; i++)
        quads[i] = all[places[i]];
    for (int i = 0; i < count; i++) {
        const float a = (float)(int32_t)(quads[i] & 255), b = (float)(int32_t)(quads[i] >> 8 & 255);
        const float c = (float)(int32_t)(quads[i] >> 16 & 255),
                    d = (float)(int32_t)(quads[i] >> 24);
        const float upper = a + (b - a) * across[i], lower = c + (d - c) * across[i];
        to[i] = upper + (lower - upper) * down[i];
    }
}

/* A pixel at its original level. */
typedef struct {
    float dx[RUN],
        dy[RUN];      /* where in the texture its place is drawn from, for each level of error */
    float speed[RUN]; /* the square of the pixels that it moves for each level */
    float luma[RUN];
    float share[RUN]; /* of the blend; 0 if it is hidden */
    float firm[RUN];  /* for hiding() */
    float behind[RUN];
    float error[RUN]; /* the part of the target view's error there that it may make up for */
} Visibility;

SHARED_KERNEL void find_visibility(Visibility *restrict to, const PixelRun *run)
{
    const int count = run->count;
    const float firm = 1 / (1.5F * run->level_step); /* half hidden at 1.5 pixels of parallax */
    const float probe = 4, own = run->target_view->weight, scale = run->target_view->scale / probe;
    const float round = run->target_view->lens.wraps ? (float)run->target_view->lens.width : 1e30F;
    float nearer[RUN];
    Spots spots, beside, below, moved;
    Landing landing;
    for (int i = 0; i < count; i++)
        nearer[i] = run->nearness[i] + probe * run->level_step;
    carry_run(&spots, &run->mapping, run->nearness, run->x, count, run->y);
    carry_run(&beside, &run->mapping, run->nearness, run->x + 1, count, run->y);
    carry_run(&below, &run->mapping, run->nearness, run->x, count, run->y + 1);
    carry_run(&moved, &run->mapping, nearer, run->x, count, run->y);
    make_steps(&beside, &spots, round, count);
    make_steps(&below, &spots, round, count);
    make_steps(&moved, &spots, round, count);
    land(&landing, &spots, run->target_view, count);
    const uint32_t *quads = run->quads + (size_t)run->y * run->width + run->x;
    for (int i = 0; i < count; i++) {
        const float area = beside.x[i] * below.y[i] - beside.y[i] * below.x[i];
        const float inverse = area / (probe * (area * area + 1e-6F));
        to->dx[i] = (moved.y[i] * below.x[i] - moved.x[i] * below.y[i]) * inverse;
        to->dy[i] = (moved.x[i] * beside.y[i] - moved.y[i] * beside.x[i]) * inverse;
        to->speed[i] =
            lesser((moved.x[i] * moved.x[i] + moved.y[i] * moved.y[i]) * scale * scale, 1e6F);
        to->luma[i] = (float)(int32_t)(quads[i] & 255);
        to->firm[i] = sqrtf(to->speed[i]) * run->nearness[i] * firm + 5;
        to->behind[i] = hiding(-landing.ahead[i], to->firm[i]);
        to->share[i] =
            landing.inside[i] * (1 - to->behind[i]) * own / greater(landing.weight[i], own);
    }
    const float *errors = (const void *)run->target_view->errors.data;
    for (int i = 0; i < count; i++)
        to->error[i] = errors ? 0.7F * errors[landing.places[i]] : 0;
}

/* The parts of the terms that do not depend on the error. */
typedef struct {
    float pace[RUN]; /* pixels for each level */
    float outline[RUN], border[RUN], tear[RUN];
} Exposure;

SHARED_KERNEL void expose(Exposure *restrict to, const Visibility *at, const PixelRun *run)
{
    for (int i = 0; i < run->count; i++) {
        const float contrast = run->rough[i] * (1.0F / 6) + 10, share = at->share[i];
        const float parallax = run->drop[i] * run->drop[i] * at->speed[i];
        to->pace[i] = sqrtf(at->speed[i]);
        to->outline[i] = 0.8F * share * contrast * parallax / (parallax + 5);
        to->border[i] = 3 * share * share * contrast * run->border[i];
        to->tear[i] = run->tearing * share * contrast;
    }
}

/* depthopt-encoder(7) explains the terms. */
SHARED_KERNEL void add_pixel_errors_run(KnotSums sums, const PixelRun *run)
{
    const int count = run->count;
    const float faint = 0.02F; /* a weight below which a source hardly shows */
    const float own = run->target_view->weight, covering = 1.7F * own / (own + faint);
    float crossed[RUN]; /* pixels of holes, on the way to this knot */
    Visibility at;
    Exposure exposure;
    find_visibility(&at, run);
    expose(&exposure, &at, run);
    for (int i = 0; i < count; i++)
        sums[2 * SPANS][i] += at.error[i] * at.error[i];
    for (int k = 0; k < 2 * SPANS; k++) {
        const float levels = run->knots[k],
                    stride = fabsf(levels - (k % SPANS ? run->knots[k - 1] : 0));
        float nearness[RUN], drawn[RUN], *restrict sum = sums[k];
        Spots spots;
        Landing landing;
        if (k % SPANS == 0)
            memset(crossed, 0, sizeof crossed);
        for (int i = 0; i < count; i++)
            nearness[i] =
                within(run->nearness[i] + levels * run->level_step, run->least, run->most);
        sample_away(drawn, run, at.dx, at.dy, levels);
        carry_run(&spots, &run->mapping, nearness, run->x, count, run->y);
        land(&landing, &spots, run->target_view, count);
        for (int i = 0; i < count; i++) {
            const float way = exposure.pace[i] * fabsf(levels), moved = way * way;
            const float slip = drawn[i] - at.luma[i], clash = landing.luma[i] - at.luma[i],
                        share = at.share[i], shown = share * slip + at.error[i];
            const float covers = landing.inside[i] * hiding(landing.ahead[i], at.firm[i]);
            const float lost = greater(
                1 - landing.inside[i] * (1 - hiding(-landing.ahead[i], at.firm[i])) - at.behind[i],
                0);
            crossed[i] +=
                landing.weight[i] < faint ? landing.inside[i] * stride * exposure.pace[i] : 0;
            sum[i] += shown * shown + share * greater(0.3F - share, 0) * slip * slip +
                      exposure.tear[i] * lesser(crossed[i], 30) +
                      exposure.border[i] * lesser(way, moved) +
                      exposure.outline[i] * moved / (moved + 0.7F) +
                      moved / (moved + 2) *
                          (covering * covers * (clash * clash + 50) + 100 * share * share * lost);
        }
    }
}
