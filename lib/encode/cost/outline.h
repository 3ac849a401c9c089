/* With one source, nothing covers up the trace that an object leaves on the background beside it.
 * dsynth moves such mixed pixels with the object, so for its two eyes the encoder aims at that
 * outline. */
#pragma once

#include "base/picture.h"
#include "geometry/geometry.h"

/* Gives objects their mixed pixels, as dsynth does for the target with the widest shifts. */
void outline_grow(Picture *depth, const Picture *texture, const Geometry *geometry);
