/* One number for each pixel's colour, so that the view model sees chroma at no cost in time.
 *
 * A row's tones are its luma plus or minus half of one chroma plane. Rows take turns at the four
 * choices, so that over a few of them the products of luma and chroma errors cancel. What is left
 * is the squared luma error plus an eighth of each chroma plane's. */
#pragma once

#include "base/picture.h"

/* A row of 8-bit tones, or without `colour` of luma. `spare` has room for a row. */
void tones_of_row(const Picture *texture, int y, bool colour, uint16_t *tones, uint16_t *spare);
/* The mean squared difference of two textures' luma, in levels of 8 bits. */
double tones_error(const Picture *a, const Picture *b);
