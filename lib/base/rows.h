/* Working rows of 16-bit samples, with room at both ends for code that reads around a pixel. */
#pragma once

#include <stdint.h>

enum {
    ROW_MARGIN = 32,
    FILTER_BITS = 6, /* the taps of an interpolation filter add up to 2^FILTER_BITS */
};

/* Points each of these at a zeroed row with ROW_MARGIN. Returns the one block to free. */
uint16_t *allocate_rows(uint16_t **const *rows, int count, int width);
/* Repeats the first and the last sample `margin` times before and after the row. */
void pad_row(uint16_t *row, int width, int margin);
