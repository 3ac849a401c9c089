/* C(v): what the view loses when one pixel takes another level, measured on the texture against
 * the view warped with the original depth. */
#pragma once

#include "geometry/groups.h"

enum {
    SHOWN_HOLE = 1 << 15, /* beside the luma in ViewRow.shown: the source does not see this */
    SHOWN_LUMA = SHOWN_HOLE - 1,
    /* A pixel that moves behind something this many quarter pixels nearer is out of sight. */
    COVER_QUARTERS = 8,
};

/* The price of a squared pixel of position error, lest geometry drift on flat texture. */
#define DRIFT_COST 0.05F
/* The price of landing where the source has no picture, and another view's would be spoiled. */
#define HOLE_COST 200.0F

/* A visible pixel costs a mix of two errors: where it lands, and at the place that it leaves.
 * This is the first one's share. A pixel that comes nearer covers what it lands on, while one that
 * goes back is mostly covered itself, unless it lands in a hole. */
#define LANDING_NEARER 0.8F
#define LANDING_FARTHER 0.1F
#define LANDING_IN_HOLE 0.5F

/* One row as one target sees it. Shifts here are in quarter pixels. */
typedef struct {
    float quarters;    /* of shift in one level */
    int direction;     /* direction * shift rises with nearness */
    int cover;         /* COVER_QUARTERS, or beyond any shift where occlusion is ignored */
    int16_t *shift;    /* for each pixel, that of its original level */
    uint16_t *visible; /* for each pixel, 1 or 0 */
    /* What each pixel brings to its column, and what each column shows: direction * shift in the
     * high half, and luma in the low. */
    uint32_t *offered, *shown;
} ViewRow;

/* One row of texture at quarter pixels: position q is luma[(q & 3) * stride + (q >> 2)]. */
typedef struct {
    int width, stride;
    float unit; /* square_unit() */
    uint16_t *luma;
} FineRow;

FineRow fine_row_new(int width, int bits);
/* `luma` is padded by two samples at each end. */
void fine_row_set(FineRow *row, const uint16_t *luma, int bits);

ViewRow view_row_new(int width);
void view_row_free(ViewRow *view);
/* Without `hiding`, every pixel counts as visible. `occlusion` is working memory. */
void view_row_set(ViewRow *view, const Geometry *geometry, const Target *target,
                  const uint16_t *original, const FineRow *texture, bool hiding,
                  Occlusion *occlusion);

/* C for pixel x when its level changes by `change`. */
float view_cost(const ViewRow *view, const FineRow *texture, int x, int change);
