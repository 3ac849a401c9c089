/* Rows of rate and PSNR, as typed or as a spreadsheet exports them. dbd(1) has the rules. */
#pragma once

#include "measure/bjontegaard.h"

/* Names in a header, or NULL to choose. */
typedef struct {
    const char *rate, *psnr;
} ColumnNames;

/* Free the curve even on failure. */
bool table_read(const char *path, ColumnNames wanted, Curve *curve);
