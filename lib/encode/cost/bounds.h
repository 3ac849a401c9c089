/* The levels that a pixel may decode to, by the promises made. */
#pragma once

#include "encode/cost/scene.h"

/* Sets the scene's `lowest` and `highest` to the coded levels that leave its views as they are.
 * Fails where the coded bits have no such level. */
bool bounds_hold_ranges(Scene *scene, const SourceFrame *own);
/* Whether any promise restricts the levels. */
bool bounds_apply(const Scene *scene);
/* `original` is the row at the coded bits. */
void bounds_of_row(const Scene *scene, int y, const uint16_t *original, uint16_t *low,
                   uint16_t *high);
