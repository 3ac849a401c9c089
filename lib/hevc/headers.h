/* Parameter sets and slice headers (7.3.2 to 7.3.7, E.2). */
#pragma once

#include "hevc/sequence.h"

/* The VPS, the SPS and the PPS, or those from `first` on. */
void parameter_sets_append(Buffer *stream, const Sequence *sequence, NalType first);
void slice_header_put(Bits *bits, const Sequence *sequence, const Slice *slice);
