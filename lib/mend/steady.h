/* Takes the flicker out of depth where the texture stands still.
 *
 * A network gives each frame a scale and an offset of its own. These are fitted to the frame
 * before, on the blocks whose luma has not changed. What differs after that is smoothed over time,
 * pixel by pixel. */
#pragma once

#include <stdbool.h>

#include "base/pool.h"
#include "mend/field.h"

typedef struct Steadier Steadier;

/* If the levels stand for known distances, their scale and offset are left alone. */
Steadier *steadier_new(Pool *pool, int width, int height, bool has_scale);
void steadier_free(Steadier *steadier);
/* Changes the depth, but not its margins. Luma has 8 bits. */
void steady_frame(Steadier *steadier, const Field *depth, const Field *luma);
