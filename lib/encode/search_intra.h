/* Intra coding units. They are offered in two stages, so that the dear one can be left out where
 * smaller units have already done much better. */
#pragma once

#include "encode/residual_search.h"
#include "encode/shortlist.h"

/* The best modes of a block so far. The shortlist's items index the other two. */
typedef struct {
    Shortlist ranked;
    int modes[MOST_DRAFTS + 1];
    Residual residuals[MOST_DRAFTS + 1];
} Drafts;

/* Offers the best mode with a plainly quantised residual, and returns roughly what that costs.
 * A unit too large for one transform has no drafts, and 0 is returned. */
double offer_intra_drafts(Search *search, Node *node, Drafts *drafts);
void offer_intra_refined(Search *search, Node *node, Drafts *drafts);
/* One unit with this mode and several transform units. */
void offer_intra_tree(Search *search, Node *node, int mode);
