/* Where motion is predicted from: merge candidates and vector predictors (8.5.3.2). Temporal
 * prediction of vectors is off. */
#pragma once

#include "encode/hevc/coded_picture.h"

/* One prediction unit of a coding unit. The earlier parts must be in the picture. */
typedef struct {
    Area unit;
    Partition partition;
    int index;
} Part;

void merge_candidates(const CodedPicture *picture, Part part, Motion list[MERGE_CANDIDATES]);
void vector_predictors(const CodedPicture *picture, Part part, int list, Vector predictors[2]);

static inline bool same_vector(Vector a, Vector b)
{
    return a.x == b.x && a.y == b.y;
}

static inline bool same_motion(Motion a, Motion b)
{
    return a.lists == b.lists && same_vector(a.vector[0], b.vector[0]) &&
           same_vector(a.vector[1], b.vector[1]);
}
