/* Bjontegaard's mean difference between two rate-distortion curves. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double rate, psnr;
    long line;  /* in its file, for messages */
    char qp[8]; /* as its file has it, or empty */
} Point;

typedef struct {
    char *name;
    Point *points;
    size_t count, capacity;
} Curve;

typedef enum { FIT_PCHIP, FIT_CUBIC } Fit;

typedef struct {
    double rate; /* percent */
    double psnr; /* dB; NAN if the curves share no rates */
    double psnr_low, psnr_high;
    double overlap; /* the PSNR interval that the curves share, over the one that they span */
} Delta;

/* Sorts by rate. Fails unless PSNR rises with it, over enough points for the fit. */
bool curve_finish(Curve *curve, Fit fit);
void curve_free(Curve *curve);
bool bjontegaard(const Curve *anchor, const Curve *test, Fit fit, Delta *delta);
/* The rates of the fitted curve at `count` even steps from its lowest PSNR to its highest. */
void curve_trace(const Curve *curve, Fit fit, int count, Point *trace);
