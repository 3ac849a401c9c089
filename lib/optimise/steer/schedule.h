/* The numbers that guide the passes of the lossy loop. */
#pragma once

/* `qp` counts as HEVC's does, and passes count from 1. */
double loop_blur(int qp, int pass, int passes);
/* From the weight that the first pass suggests. */
double loop_weight(int qp, double suggested);

typedef struct {
    double bytes, view_error;
} PassResult;

/* Below 1 if the pass lies above the rate-distortion curve of the first. */
double loop_cost(PassResult pass, PassResult first);
