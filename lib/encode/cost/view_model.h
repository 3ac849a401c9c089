/* The error of the rendered views, for a strip of rows, as the depth is replaced block by block.
 *
 * The reference is the view that the same model renders from the original depth of both sources,
 * and from their original texture even if the receiver has another.
 * The working depth starts as the original. walk.h describes how a row is drawn. A column that both
 * sources draw is blended; where one does, it shows that one; and where neither does, the fill. */
#pragma once

#include "encode/cost/walk.h"
#include "encode/hevc/sequence.h"

/* As OPENED_PRICE, for a column that becomes open in both views, or in the only one. */
enum { BARE_PRICE = 500, LONE_BARE_PRICE = 300 };

typedef struct ViewModel ViewModel;

/* For pictures of this width. */
ViewModel *view_model_new(int width);
void view_model_free(ViewModel *model);
/* Takes up to CTU_SIZE rows, from `top` on. Patches count their rows from there. Each target is
 * drawn on one row in `period`, which then counts for them all. The targets take turns. Without
 * `colour`, only luma counts. */
void view_model_load(ViewModel *model, const Scene *scene, int top, int rows, int period,
                     bool colour);
/* How much the squared error would change, in ERROR_UNIT, summed over the targets. */
int64_t view_model_try(const ViewModel *model, const Patch *patch);
/* Puts the patch, which may have any width, in the working depth. */
void view_model_keep(ViewModel *model, const Patch *patch);
/* The whole squared error of the working depth, likewise, with the prices of open columns. */
int64_t view_model_error(const ViewModel *model);
