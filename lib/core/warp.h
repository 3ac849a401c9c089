/* Warping: one row of one source view, moved to the target camera.
 *
 * A level is turned into a code at once, and nothing later sees the level. A code stands for a
 * rounded shift, so the view depends on depth through the shifts alone. Codes count quarter
 * pixels from 1 at the farthest level; 0 means that nothing is there. */
#pragma once

#include "core/geometry.h"

typedef struct {
    uint16_t *code; /* for each level */
    int top_code;
    int direction, origin; /* the shift in quarter pixels is direction * code + origin */
} Warp;

/* `warp` starts zeroed, and may be set again. */
void warp_set(Warp *warp, const Geometry *geometry, const Target *target);
void warp_free(Warp *warp);

/* For each target column, the code of the nearest source pixel that lands on it. Where a surface
 * stretches and leaves one column out, that column is closed. `seen` has ROW_MARGIN. */
void warp_codes(const Warp *warp, const uint16_t *codes, int width, uint16_t *seen);

/* The texture that these codes show, for a plane subsampled by 2^shift_x. */
void warp_texture(const Warp *warp, const uint16_t *seen, const uint16_t *texture, int shift_x,
                  int bits, int width, uint16_t *to);
