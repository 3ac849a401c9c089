/* Scaling and transforms (8.6). Blocks have no gaps between their rows. */
#pragma once

#include "encode/hevc/sequence.h"

typedef struct {
    int log2, bits, qp;
    bool intra;
    bool skipped; /* each coefficient stands for one sample */
} Transform;

/* Every coefficient outside these first columns and rows is 0. */
typedef struct {
    int columns, rows;
} Extent;

/* The prediction plus the residual that these quantised coefficients stand for. */
void reconstruct(const Transform *transform, const int16_t *coefficients, Extent extent,
                 const uint16_t *prediction, uint16_t *to);
/* What one coefficient adds to its sample where the transform is skipped. */
int skipped_residual(const Transform *transform, int coefficient);
/* The inverse of the standard's transform, within the extent, which is in multiples of 4. */
void transform_forward(const Transform *transform, const int16_t *residual, Extent extent,
                       int16_t *to);
/* What a quantised 1 is worth, on the scale of transform_forward(). */
float quantiser_step(const Transform *transform);
