/* The units below and to the right are predicted from a coding tree unit's last row and column, and
 * must spend bits to mend whatever those lack. So these samples pay for their distance from the
 * levels a little further on. Rows count from the top of a strip. */
#pragma once

#include "encode/cost/walk.h"
#include "encode/hevc/inter.h"

typedef struct {
    double price;            /* of a level */
    int width, rows;         /* the rows are CTU_SIZE + 1 if more of the picture lies below */
    uint16_t *below, *right; /* the aims: by x, and by unit and then y */
} BorderCost;

BorderCost border_cost_new(int width);
void border_cost_free(BorderCost *border_cost);
/* `original` is the strip's levels, and lambda the price of a bit. */
void border_cost_load(BorderCost *border_cost, const Scene *scene, int top, Samples original,
                      double lambda);
double border_cost_of(const BorderCost *border_cost, const Patch *patch);
