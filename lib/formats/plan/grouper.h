/* Finds the occlusion groups of whole frames, as the text of a plan and as a mask. */
#pragma once

#include "base/output.h"
#include "base/picture.h"
#include "base/pool.h"
#include "geometry/groups.h"

enum { MASK_WINNER = 128, MASK_HIDDEN = 255 };

typedef struct {
    int64_t groups, pixels, largest;
} GroupCounts;

typedef struct Grouper Grouper;

Grouper *grouper_new(Pool *pool, Shape depth);
void grouper_free(Grouper *grouper);
/* `mask` is NULL, or an 8-bit picture whose samples are raised to the MASK values. */
GroupCounts grouper_find(Grouper *grouper, const Geometry *geometry, const Target *target,
                         const Picture *depth, Picture *mask);
/* Writes the group record of the last find. */
bool grouper_write(const Grouper *grouper, int frame, Output *output);
void group_counts_add(GroupCounts *sum, GroupCounts part);
