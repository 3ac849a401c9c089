/* Finds the samples that occur in a frame, and the ranks that each may become. Without a tolerance
 * each has a rank of its own. A sample that is no finite distance always has. */
#pragma once

#include "pack/frame/plane.h"
#include "pack/tolerance.h"

/* `hole` is taken for the hole if it occurs, and else 65535. */
void rank_words(Ranking *ranking, const Rows *words, const Tolerance *tolerance, uint16_t hole);
/* Gives each pixel a key, in rows without padding. False if the floats are too many; the table's
 * hole is set even then. */
bool rank_floats(Ranking *ranking, uint16_t *keys, const Rows *floats, const Tolerance *tolerance);

/* By a float's sign and exponent, the bits to keep if it may change by this part of its tolerance.
 */
void find_masks(uint32_t masks[512], const Tolerance *tolerance, double part);
