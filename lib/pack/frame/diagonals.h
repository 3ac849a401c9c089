/* The order in which a plane is coded. Diagonal d holds the pixels with x + 3 y = d, from the top
 * down. Every neighbour of a pixel lies on an earlier one, so a whole diagonal is predicted at
 * once. */
#pragma once

#include "base/number.h"
#include "pack/frame/kernels.h"

enum { SKEW = 3, KEPT_DIAGONALS = 8 };

typedef struct {
    int width, height;
    int16_t *ranks[KEPT_DIAGONALS], *holes[KEPT_DIAGONALS]; /* by the row */
    Neighbours around;
    Diagonal now;
    int first, count; /* its top row, and its pixels */
    int padded;       /* that count, for the kernels */
    int16_t *memory;
} Diagonals;

static inline int diagonal_count(int width, int height)
{
    return width + SKEW * (height - 1);
}

static inline int diagonal_first(int width, int index)
{
    return max_int((index - width + SKEW) / SKEW, 0);
}

/* In a picture of under three columns, it may be 0. */
static inline int diagonal_length(int width, int height, int index)
{
    return min_int(index / SKEW + 1, height) - diagonal_first(width, index);
}

void diagonals_open(Diagonals *walk, int width, int height, int step);
void diagonals_close(Diagonals *walk);
/* Goes to the next diagonal, and predicts it. Then its ranks and holes must be set. */
void diagonals_predict(Diagonals *walk, const FrameKernels *kernels, int index, uint16_t scale);
