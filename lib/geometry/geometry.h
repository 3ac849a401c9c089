/* All that is known about one source view for a span of frames: a plan's geometry record. */
#pragma once

#include "base/limits.h"
#include "geometry/shifts.h"

typedef struct {
    char *view;
    Disparity disparity;
    int16_t *shift;  /* for each level; monotonic */
    int16_t *column; /* for each level, its column_offset() */
    int direction;   /* +1 if nearer pixels have larger shifts, else -1 */
} Target;

typedef struct {
    uint16_t low, high;
} Range;

typedef struct {
    int count; /* 0 until they are known */
    Range *list;
    uint16_t *of_level; /* index into the list */
} Ranges;

typedef struct {
    int first, last; /* frames */
    int bits, precision;
    int width;         /* of the pictures that the cameras are for; 0 if they do not say */
    bool zero_invalid; /* level 0 means "no depth here" */
    char *view;
    int target_count;
    Target targets[MAX_TARGETS];
    Ranges ranges;
} Geometry;

/* Adds a target whose shift table the caller fills, and then calls target_finish() on. */
Target *geometry_add_target(Geometry *geometry);
void target_finish(const Geometry *geometry, Target *target);
/* Its index, or -1. */
int geometry_find_target(const Geometry *geometry, const char *view);
void ranges_clear(Ranges *ranges);
void geometry_free(Geometry *geometry);
/* Orders names; those that are the same number, such as "4.50" and "4.5", are equal. */
int compare_views(const char *a, const char *b);

static inline int level_count(const Geometry *geometry)
{
    return 1 << geometry->bits;
}

static inline bool level_is_valid(const Geometry *geometry, int level)
{
    return level || !geometry->zero_invalid;
}
