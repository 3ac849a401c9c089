/* Picks the codes of a row from their allowable ranges. */
#pragma once

#include "pack/code_ranges.h"
#include "pack/ffv1/slice.h"

typedef struct Trellis Trellis;

/* It serves this slice, with its present contexts. */
Trellis *trellis_new(const Ffv1Slice *slice, const Codebook *book);
void trellis_free(Trellis *trellis);

/* The first of these must follow the start of a key frame, and the second each coded row, if
 * trellis_cheapest() is used. */
void trellis_restart(Trellis *trellis, const Ffv1Slice *slice);
void trellis_follow(Trellis *trellis, const Ffv1Slice *slice);

/* These fill the slice's row, and return for each pixel which of its allowed codes it took. */

/* The dynamic programme: the row that takes fewest bits at the coder's present states, with a
 * charge for codes that the rows below cannot keep. The ranges need their run lengths. */
const uint8_t *trellis_cheapest(Trellis *trellis, Ffv1Slice *slice, const CodeLookup *lookup,
                                const CodeRanges *ranges, int y);
/* Each pixel takes the code that is nearest to its prediction. Plain codes must leave no choice. */
const uint8_t *trellis_nearest(Trellis *trellis, Ffv1Slice *slice, const CodeLookup *lookup,
                               const CodeRanges *ranges, int y);
