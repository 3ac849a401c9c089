/* Fits depth to its texture: it gets the texture's size, holes are filled from the background,
 * flicker is steadied, and soft edges become sharp where the texture has them. Depth whose edges
 * are sharp already keeps them. depthopt-methods(7) has the method. */
#pragma once

#include "base/picture.h"
#include "base/pool.h"

typedef struct {
    Shape depth, texture; /* the depth is no larger */
    bool zero_invalid;    /* of the depth that comes; the result has no holes */
    bool has_scale;       /* the levels stand for known distances */
} MendSettings;

typedef struct Mender Mender;

/* Fails for wrong settings. */
Mender *mender_new(Pool *pool, MendSettings settings);
void mender_free(Mender *mender);
/* Takes the frames of one video in their order. Sets the luma of `result`, which has the texture's
 * size and the depth's bits. */
void mend_frame(Mender *mender, const Picture *depth, const Picture *texture, Picture *result);
