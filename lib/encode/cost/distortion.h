/* What the search pays for a block's levels, by the scene's goal. For the rendered view, that is
 * the change in the views' squared luma error, as the mean over the targets, plus a guard against
 * drift. It covers one row of coding tree units at a time. Areas are those of the picture.
 */
#pragma once

#include "encode/cost/paper.h"
#include "encode/cost/view_model.h"

typedef struct Distortion Distortion;

Distortion *distortion_new(int width);
void distortion_free(Distortion *distortion);
/* Some terms are charged in bits, so this needs lambda. With two sources and three targets or more,
 * each target is drawn on one row in `row_period`. An `intra` picture also pays for its border. */
void distortion_load(Distortion *distortion, const Scene *scene, int top, double lambda,
                     int row_period, bool intra);
/* Before each coding tree unit of that row. */
void distortion_enter(Distortion *distortion, int left);

/* The original levels from this sample on. The picture's edges repeat into its padding. */
Samples distortion_original(const Distortion *distortion, int x, int y);
/* Of levels in place of the original's, with the blocks kept so far. */
double distortion_of(const Distortion *distortion, Area area, Samples levels);
/* The part of that which falls on every `step`-th row from `first` on. */
double distortion_of_rows(const Distortion *distortion, Area area, Samples levels, int first,
                          int step);
void distortion_keep(Distortion *distortion, Area area, Samples levels);
/* Takes back what was kept there. */
void distortion_undo(Distortion *distortion, Area area);
/* The squared error of the views, summed over the row's pixels, from all its levels. Nothing more
 * can be priced after this. */
double distortion_of_views(Distortion *distortion, const Scene *scene, Samples levels);

/* The levels that the promises leave a sample, if any is made. */
Range distortion_bounds(const Distortion *distortion, int x, int y);
/* Whether the levels keep every promise. */
bool distortion_allows(const Distortion *distortion, Area area, Samples levels);
/* Moves each level, in rows without gaps, as little as brings it within its bounds and within
 * `tolerance` of the original. */
void distortion_confine(const Distortion *distortion, Area area, int tolerance, uint16_t *levels);
/* The levels that a residual to this prediction should aim at; `spare` may come to hold them. If
 * `joint` is not NULL, the aims that a joint choice has changed are added to it. */
Samples distortion_aims(const Distortion *distortion, Area area, const uint16_t *prediction,
                        ResidualPrice price, uint16_t *spare, int *joint);
