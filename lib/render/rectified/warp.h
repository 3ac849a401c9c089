/* Warping: one row of one source view, moved to the target camera.
 *
 * A level is turned into a code at once, and nothing later sees the level. A code stands for a
 * rounded shift, so the view depends on depth through the shifts alone. Codes count quarter
 * pixels from 1 at the farthest level; 0 means that nothing is there. All rows have ROW_MARGIN. */
#pragma once

#include "geometry/geometry.h"

enum {
    EDGE_QUARTERS = 4, /* a larger step between neighbours is the edge of an object */
    /* A pixel beside an edge is mixed if its luma is over 1/MIXED_PART of the way from the
     * background's to the object's. The lower the contrast, the more it takes. */
    MIXED_PART = 5,
    MIXED_DOUBT = 200,
};

typedef struct {
    uint16_t *code; /* for each level */
    int top_code;
    bool has_invalid;
    int direction, origin; /* the shift in quarter pixels is direction * code + origin */
} Warp;

/* `warp` starts zeroed, and may be set again. */
void warp_set(Warp *warp, const Geometry *geometry, const Target *target);
void warp_free(Warp *warp);

/* How many columns a pixel with this code moves. */
static inline int warp_offset(const Warp *warp, int code)
{
    return (2 - warp->direction * code - warp->origin) >> 2;
}

/* Gives an object the mixed pixels along its edges. Left with the background, they would draw the
 * object's ghost there. The margins of `codes` are 0. */
void grow_objects(uint16_t *to, const uint16_t *codes, const uint16_t *luma, int bits, int width);

/* For each target column, the code of the nearest source pixel that lands on it. Where a surface
 * stretches and leaves one column out, that column is closed. The margins of `codes` are 0, and
 * those of `seen` are left with any values. */
void warp_codes(const Warp *warp, const uint16_t *codes, int width, uint16_t *seen);

/* A pixel without depth still has a colour. This shows such pixels where no view shows anything,
 * with the code of the hole's farther rim or else of its nearer one. It looks at no hidden code, so
 * those may still change. `other` is what the other view has seen. */
void show_invalid(const Warp *warp, const uint16_t *codes, const uint16_t *other, int width,
                  uint16_t *seen);

/* A row of luma, or the two rows of chroma, which move alike. */
typedef struct {
    int count;
    const uint16_t *from[2];
    uint16_t *to[2];
} TextureRows;

/* The texture that these codes show, for planes subsampled by 2^shift_x. */
void warp_texture(const Warp *warp, const uint16_t *seen, TextureRows rows, int shift_x, int bits,
                  int width);
