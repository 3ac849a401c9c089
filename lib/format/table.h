/* Rows of rate and PSNR, as typed or as a spreadsheet exports them. dbd(1) has the rules. */
#pragma once

#include "core/bjontegaard.h"

/* Free the curve even on failure. */
bool table_read(const char *path, Curve *curve);
