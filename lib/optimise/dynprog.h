/* The dynamic programme over one occlusion group, from far to near. It minimises
 *
 *     J = sum over z of (P_1 * ... * P_z) * d_z + lambda * R_z
 *
 * exactly. What a path can still cost depends on its product of P, so one path a state is not
 * enough: every path is kept that some future could make the best. */
#pragma once

#include <stddef.h>

enum { MAX_CHOICES = 8 };

typedef struct {
    int level;
    double p, d, bits;
} Choice;

/* One pixel of the group. */
typedef struct {
    int count;
    int picked; /* the result: an index into the choices */
    Choice choices[MAX_CHOICES];
} Stage;

typedef struct Path Path;

/* Memory that is reused from group to group. It starts zeroed. */
typedef struct {
    Path *paths;
    double *future;
    size_t path_capacity, future_capacity;
} DynProg;

/* The index of the best choice for a pixel that is in no group. */
int stage_best_alone(const Stage *stage, double lambda);
/* Returns the least J. */
double dynprog_solve(DynProg *memory, Stage *stages, int count, double lambda);
void dynprog_free(DynProg *memory);
