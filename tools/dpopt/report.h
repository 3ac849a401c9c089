/* The --report of dpopt's three range methods. */
#pragma once

#include "base/output.h"
#include "optimise/optimiser.h"

/* Starts zeroed. The frames are written as they come, so memory does not grow with the clip. */
typedef struct {
    Output *output;
    double pixels; /* of a frame */
    int frames;
    Totals totals;
    double lambda, sigma, cost;
} Report;

bool report_open(Report *report, Output *output, const char *method, Shape shape);
bool report_frame(Report *report, int frame, FrameFigures figures);
bool report_close(Report *report);
