/* Finds the motion of one prediction unit. */
#pragma once

#include "encode/residual_search.h"

typedef struct {
    Unit unit; /* its motion, and how that is coded */
    Score score;
    double cost;
} MotionChoice;

/* `unit` has the coding unit's fields. */
MotionChoice best_merge(const Search *search, Part part, Unit unit);
/* Motion that is spelled out. The search starts at `found`, among other places, and leaves each
 * list's best vector there. */
MotionChoice best_vectors(const Search *search, Part part, const MotionChoice *merged,
                          Vector found[2]);
