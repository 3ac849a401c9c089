/* Which distances occur in a clip. A sensor gives far fewer than its samples could hold. */
#pragma once

#include "base/error.h"
#include "base/picture.h"
#include "pack/tolerance.h"

/* Distances that lie much closer together than the tolerance. */
typedef struct {
    double low, high;
    int64_t pixels;
} Cluster;

typedef struct Histogram Histogram;

Histogram *histogram_new(const Tolerance *tolerance);
void histogram_free(Histogram *histogram);
/* Fails once the distances are too many for any table of codes. */
bool histogram_add(Histogram *histogram, const Picture *distances);
bool histogram_has_holes(const Histogram *histogram);
bool histogram_has_infinity(const Histogram *histogram);
/* The finite distances in rising order, for the caller to free. */
Cluster *histogram_clusters(const Histogram *histogram, size_t *count);
