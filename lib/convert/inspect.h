/* What a picture that is given as depth really seems to be. Each test looks at some of the rows. */
#pragma once

#include "base/picture.h"

/* NULL for grey. Otherwise words for what the colour is, to follow a file's name. */
const char *colour_kind(const Picture *picture);
/* Whether luma lies further outside 16..235 than a lossy codec would put it. */
bool exceeds_limited_range(const Picture *picture);
/* Whether 16-bit samples look like a sensor's millimetres: small, with a gap above 0, but for a few
 * strays. */
bool looks_like_distances(const Picture *picture);
/* The same for a finer unit, by weaker signs: holes, a gap above them, and an unused top. */
bool may_be_distances(const Picture *picture);
/* Whether 16-bit samples are rough, and would be smooth with their two bytes swapped. */
bool looks_byte_swapped(const Picture *picture);
/* Whether nothing is measured, as in the first frames of a sensor. */
bool is_blank(const Picture *picture);
