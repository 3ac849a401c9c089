/* The paper's methods on whole frames: the rate model, sigma, the search for lambda, figures. */
#pragma once

#include "base/picture.h"
#include "base/pool.h"
#include "optimise/choose.h"

typedef struct {
    Method method;
    double lambda;
    double sigma; /* NAN: estimate it for each frame */
    double rate;  /* bits a pixel to meet by the choice of lambda, or NAN */
    bool measure; /* fill in all the figures */
} OptimiserSettings;

typedef struct {
    const Geometry *geometry; /* with its ranges */
    const FrameGroups *const *groups;
    const Picture *original, *initial;
    const Picture *texture;  /* or NULL */
    const Picture *previous; /* last frame's result, or NULL */
} OptimiserFrame;

/* Sums over a frame's pixels. */
typedef struct {
    double changed, rate, initial_rate, distortion;
} Totals;

typedef struct {
    double lambda, sigma;
    Totals totals;
    bool rate_missed; /* the least rate that the model has is above the one asked for */
} FrameFigures;

typedef struct Optimiser Optimiser;

/* Fails for wrong settings. */
Optimiser *optimiser_new(Pool *pool, Shape depth, OptimiserSettings settings);
void optimiser_free(Optimiser *optimiser);
/* Writes the luma of `result`. */
FrameFigures optimise_frame(Optimiser *optimiser, const OptimiserFrame *frame, Picture *result);
void totals_add(Totals *sum, Totals part);
