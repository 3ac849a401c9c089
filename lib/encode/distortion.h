/* What the search pays for a block's levels: the change in the views' squared error, plus a guard
 * against drift. It is in squared luma levels, as the mean over the targets, and covers one row of
 * coding tree units at a time. Areas are in the picture's coordinates. */
#pragma once

#include "encode/view_model.h"
#include "hevc/inter.h"

typedef struct Distortion Distortion;

Distortion *distortion_new(int width);
void distortion_free(Distortion *distortion);
void distortion_load(Distortion *distortion, const Scene *scene, int top);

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
/* The squared error of the views with all that was kept, summed over the pixels. */
double distortion_view_error(const Distortion *distortion);
