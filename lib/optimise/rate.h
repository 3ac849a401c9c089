/* The rate model R: the bits that name a pixel's level once its range is known.
 *
 * Lossless coders spend least on a few levels, used consistently. So each range has an anchor,
 * chosen anew for every frame, which is nearly free. The level that the pixel had in the
 * previous output frame is the next cheapest, and all others cost the same. */
#pragma once

#include "geometry/geometry.h"

/* R(anchor) is below every other level's R by at least this. */
#define RATE_MARGIN 4.3

typedef struct {
    int levels;
    uint16_t *anchor;  /* for each level, the anchor of its range */
    uint32_t *borders; /* for each range, how often it touches the range below */
    uint32_t *kept;    /* for each level, the pixels that had it last frame and may keep it */
    float (*bits)[4];  /* for each range, R by [is the anchor + 2 * is the previous level] */
} RateModel;

/* Forgets the last frame's counts. `model` starts zeroed. */
void rate_begin(RateModel *model, const Geometry *geometry);
/* Counts one row. `above` is the row over it; `previous` is last frame's output, or NULL. */
void rate_observe(RateModel *model, const Ranges *ranges, const uint16_t *row,
                  const uint16_t *above, const uint16_t *previous, int width);
/* Adds the counts of another model, which saw other rows. */
void rate_merge(RateModel *model, const RateModel *part, const Ranges *ranges);
/* Chooses the anchors from the counts. */
void rate_settle(RateModel *model, const Ranges *ranges);
void rate_free(RateModel *model);

/* `previous` is in the level's range: the anchor stands in for one that is not. */
static inline double rate_of(const RateModel *model, const Ranges *ranges, int level, int previous)
{
    return model
        ->bits[ranges->of_level[level]][(level == model->anchor[level]) + 2 * (level == previous)];
}
