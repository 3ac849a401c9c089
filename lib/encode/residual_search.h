/* Chooses one transform unit's coefficients by their true cost. */
#pragma once

#include "encode/hevc/residual.h"
#include "encode/search.h"

enum { MOST_STAGES = 5 };

/* A block's distortion, taken in stages that each double the rows seen. Held beside the stages of
 * the best so far, the first few rows tell most losers. */
typedef struct {
    double stages[MOST_STAGES];
    double total;
} Score;

/* A transform unit on its way. Its blocks have no gaps between their rows. */
typedef struct {
    Branch branch;
    Transform transform;
    Scan scan;
    uint16_t prediction[MAX_TU_AREA];
    Samples aims; /* NULL until they are needed */
    uint16_t own_aims[MAX_TU_AREA];

    int count; /* of coefficients that are not 0 */
    Extent extent;
    int16_t coefficients[MAX_TU_AREA];
    uint16_t samples[MAX_TU_AREA];
    bool allowed; /* the samples keep every promise */
    Score score;
    double cost; /* with the bits of cbf_luma and the coefficients */
} Residual;

/* Starts without coefficients, for the prediction that the caller has filled in. The coding unit's
 * kind must be in the picture; `mode` counts if it is intra. */
void residual_begin(const Search *search, Residual *residual, Branch branch, int mode);
/* Takes as many of the plain residual's largest coefficients as pay. A bypassed unit gets
 * the least residual that keeps the promises. */
void residual_quantise(const Search *search, Residual *residual);
/* Moves coefficients by one for as long as that pays. */
void residual_refine(const Search *search, Residual *residual);
/* Sets `variant` to the residual with another DC coefficient, if that costs less than the bound. */
bool residual_vary(const Search *search, const Residual *residual, int change, double bound,
                   Residual *variant);
/* Puts the unit in the picture. */
void residual_put(const Search *search, const Residual *residual);
/* cbf_luma and the coefficients. */
void residual_code(const Search *search, Coder *coder, const Residual *residual);

/* Whether the levels have less distortion than `held` plus the allowance. If so, sets `score`. */
bool scores_within(const Search *search, Area area, Samples levels, const Score *held,
                   double allowance, Score *score);
