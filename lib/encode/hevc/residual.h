/* residual_coding() of 7.3.8.11, for luma. */
#pragma once

#include "encode/hevc/cabac.h"
#include "encode/hevc/transform.h"

typedef enum { SCAN_DIAGONAL, SCAN_HORIZONTAL, SCAN_VERTICAL } Scan;

/* A transform unit's quantised coefficients, of which at least one is not 0. */
typedef struct {
    const int16_t *at;
    int stride, log2;
    Scan scan;
    Extent extent;
} Coefficients;

Scan intra_scan(int mode, int log2);
void code_residual(Coder *coder, const Coefficients *block);
