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

typedef struct Census Census;

Census *census_new(const Tolerance *tolerance);
void census_free(Census *census);
/* Fails once the distances are too many for any table of codes. */
bool census_add(Census *census, const Picture *distances);
bool census_has_holes(const Census *census);
bool census_has_infinity(const Census *census);
/* The finite distances in rising order, for the caller to free. */
Cluster *census_clusters(const Census *census, size_t *count);
