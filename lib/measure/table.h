/* Rows of rate and PSNR, as typed or as a spreadsheet exports them. dbd(1) has the rules. */
#pragma once

#include "measure/bjontegaard.h"

/* Free the curve even on failure. `doubtful` is 0, or the number of a line just above the rows that
 * was taken for a title, though it holds a number. */
bool table_read(const char *path, Curve *curve, long *doubtful);
