/* The paper's three methods on one row: each pixel's level, chosen within its range. */
#pragma once

#include "geometry/groups.h"
#include "optimise/cost.h"
#include "optimise/dynprog.h"
#include "optimise/rate.h"

typedef enum { METHOD_DNOSE, METHOD_ADD, METHOD_ODC } Method;

/* What holds for a whole frame. */
typedef struct {
    Method method;
    const Geometry *geometry;
    const Gaussian *gaussian;
    const RateModel *rate;
    const FrameGroups *const *held; /* for each target its groups, or NULL to derive them */
    double lambda;
    double gain;        /* position_gain() */
    float texture_unit; /* square_unit() of the texture */
} Problem;

/* One row, and the memory to work on it. The caller fills the first group of fields. */
typedef struct {
    int width, y;
    uint16_t *original, *initial;
    uint16_t *previous; /* last frame's output, if has_previous */
    uint16_t *luma;     /* with a sample of padding at each end; flat where there is no texture */
    bool has_previous;

    uint16_t *chosen; /* the result */

    float *stake; /* for each pixel, d at its chosen level */
    float *load;  /* for each column of a target, the sum of its pixels' stakes */
    bool *settled;
    Occlusion occlusion;
    GroupList groups;
    Stage *stages;
    size_t stage_capacity;
    DynProg dynprog;
} Row;

void row_init(Row *row, int width);
void row_free(Row *row);

void choose_levels(const Problem *problem, Row *row);

/* The sum of R over the row, if it had these levels. */
double row_rate(const Problem *problem, const Row *row, const uint16_t *levels);
/* The distortion term of J over the row as chosen, with the products of P taken along groups. */
double row_distortion(const Problem *problem, Row *row);
