/* Units and tolerances of distance, as people write them. */
#pragma once

#include "base/error.h"

/* From "mm", "m" or a number: how many make a metre. */
bool read_unit(const char *text, double *unit);
/* From "0", "10mm", "1%" or "2mm,0.5%". What is not given becomes 0. */
bool read_tolerance(const char *text, double *millimetres, double *share);
