/* The paper's methods inside the encoder, for a strip of rows: each pixel's allowable range, the
 * weight of an error beyond it, and the level within it that a residual should aim at. */
#pragma once

#include "encode/cost/scene.h"
#include "encode/hevc/inter.h"

typedef struct Paper Paper;

/* The arrays have rows of `stride`. */
typedef struct {
    int stride, rows;
    const uint16_t *original;
    uint16_t *low, *high;
    float *weights;
} PaperRows;

Paper *paper_new(void);
void paper_free(Paper *paper);
/* Fills in the ranges and the weights of the rows from `top` on. They must outlive the strip.
 * Returns half of a mean range, in levels. */
int paper_load(Paper *paper, const Scene *scene, int top, const PaperRows *rows);

/* What it costs to code a residual. */
typedef struct {
    double lambda;
    double step; /* of the quantiser, in levels */
} ResidualPrice;

/* The levels to aim at in an area of the strip, given its prediction; both without gaps. Returns
 * how many of them the joint choice has changed. */
int paper_aim(Paper *paper, Area area, const uint16_t *prediction, ResidualPrice price,
              uint16_t *aims);
