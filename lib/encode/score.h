/* A block's distortion, taken in stages that each double the rows seen. Held beside the stages of
 * the best so far, the first few rows tell most losers. */
#pragma once

#include "encode/search.h"

enum { MOST_STAGES = 5 };

typedef struct {
    double stages[MOST_STAGES];
    double total;
} Score;

/* Whether the levels have less distortion than `held` plus the allowance. If so, `score` is theirs.
 */
bool scores_within(const Search *search, Area area, Samples levels, const Score *held,
                   double allowance, Score *score);
