/* Decides how a coding unit's residual is split into transform units. */
#pragma once

#include "encode/search.h"

/* Offers the coding unit that is in the picture, with the best residual. `prediction` is that of an
 * inter unit, without gaps, or NULL. With `split`, the tree has more than one unit. */
void offer_with_residual(Search *search, Node *node, const uint16_t *prediction, bool split);
