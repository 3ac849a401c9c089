/* Shifts: how far each depth level moves a pixel, rounded to the renderer's precision. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* D(v) = scale * v + bias = parallax / Z + centre, in pixels. */
typedef struct {
    double scale, bias;
    double parallax; /* focal length times baseline */
    double centre;   /* the source's principal point less the target's */
} Disparity;

Disparity disparity_of(double parallax, double centre, double near, double far, int bits);

/* These fill a table of 2^bits shifts in 1/precision pixel, or fail past MAX_DISPARITY. */

/* shift(v) = ceil((D(v) - offset) * precision) */
bool shifts_round(Disparity disparity, int bits, int precision, double offset, int16_t *shift);
/* HTM's fixed-point table for a target `fraction` of the way to the other coded view. */
bool shifts_htm(Disparity to_other, double fraction, int bits, int precision, int16_t *shift);

/* The whole pixels that a shift moves by: floor(-shift / precision + 1/2). */
int column_offset(int shift, int precision);
