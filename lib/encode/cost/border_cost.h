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
} Foresight;

Foresight foresight_new(int width);
void foresight_free(Foresight *foresight);
/* `original` is the strip's levels, and lambda the price of a bit. */
void foresight_load(Foresight *foresight, const Scene *scene, int top, Samples original,
                    double lambda);
double foresight_cost(const Foresight *foresight, const Patch *patch);
