/* Rate-distortion curves as SVG. */
#pragma once

#include "base/memory.h"
#include "measure/bjontegaard.h"

enum { MAX_CURVES = 8 };

typedef struct {
    const char *title, *rate_label;
    const Curve *curves;
    const char *const *labels;
    int count;
    Fit fit;
} Plot;

void plot_add_svg(Buffer *svg, const Plot *plot);
