/* Allowable ranges: runs of levels whose shift is the same for every target. */
#pragma once

#include "geometry/geometry.h"

/* Reads the longest runs off the shift tables, unless the geometry has ranges already. */
void ranges_derive(Geometry *geometry);
/* Appends the next of a given list of ranges. It may be shorter than the longest run, but must
 * follow the last one and cross no step. */
bool ranges_append(Geometry *geometry, int low, int high);

/* The paper's range for a level with an error: the level's own range moved by the error, cut to
 * the levels that exist. Unlike the true range of level + error, it can cross a step. */
Range range_shifted(const Geometry *geometry, int level, int error);

static inline Range range_of(const Ranges *ranges, int level)
{
    return ranges->list[ranges->of_level[level]];
}

static inline bool range_holds(Range range, int level)
{
    return level >= range.low && level <= range.high;
}

static inline int range_width(Range range)
{
    return range.high - range.low + 1;
}
