/* A Gaussian blur of a picture's luma, a row at a time, scaled to 16 bits. */
#pragma once

#include "base/picture.h"

enum { BLUR_RADIUS = 10, BLUR_TAPS = 2 * BLUR_RADIUS + 1 };
#define MAX_BLUR_SIGMA 4

typedef struct {
    int width, radius;
    uint16_t weights[BLUR_TAPS]; /* in 1/65536 */
    uint16_t *ring;              /* the source rows in use */
    uint16_t *column_sums;
    int next_row; /* the first that the ring lacks */
} Blur;

Blur blur_new(int width, double sigma);
void blur_free(Blur *blur);
/* Rows follow one another, except where `restart` says otherwise. */
void blur_row(Blur *blur, const Picture *picture, int y, bool restart, uint16_t *row);
