/* Changes to each sample on its own. */
#pragma once

#include "base/picture.h"

/* Makes levels, in place, of samples that rise in even steps of distance from near to far. */
void levels_from_ramp(Picture *picture, double near, double far);

/* The new value of every level, for the caller to free. */
uint16_t *levels_stretched(int bits); /* from 16..235 to the full scale */
/* Of depth, between the same near and far. With `zero_invalid`, level 0 and no other becomes 0. */
uint16_t *levels_rescaled(int from_bits, int to_bits, bool inverted, bool zero_invalid);
/* Of texture, whose black, white and neutral chroma are shifted. */
uint16_t *levels_shifted(int from_bits, int to_bits);

/* The pictures have the same size and chroma. Planes beyond the first go through `chroma`. */
void levels_apply(Picture *to, const Picture *from, const uint16_t *luma, const uint16_t *chroma);
