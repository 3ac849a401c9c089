/* The rows of a source that one band needs. From a mapped file they are read into a small block,
 * which stays in the cache and costs less than touching the mapped pages. */
#pragma once

#include "base/input.h"
#include "base/picture.h"

/* Starts zeroed. */
typedef struct {
    Picture picture; /* the copy, or else the whole source */
    int first;       /* the source's luma row at which it begins; even */
    uint8_t *room;
    size_t capacity;
} Strip;

/* Makes it hold the rows from `first` to before `end`. `input` is where the source may be mapped
 * from, or NULL. */
void strip_take(Strip *strip, Picture source, const Input *input, int first, int end);
void strip_free(Strip *strip);

/* The row of the strip's picture that is this row of the source's plane. */
static inline int strip_row(const Strip *strip, int plane, int y)
{
    return y - (strip->first >> plane_shift_y(strip->picture.shape, plane));
}
