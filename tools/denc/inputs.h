/* What one stream of denc is coded from: its own source, the first, and those around it. */
#pragma once

#include "common/sources.h"
#include "denc/depth_cache.h"
#include "encode/cost/scene.h"

/* Starts with new sources, and otherwise zeroed. */
typedef struct {
    Sources *sources;
    bool has_views;                   /* there is a texture and a geometry to render them from */
    TargetRenderer *renderer;         /* for cameras that stand anywhere, and for a free camera */
    DepthCache *earlier[MAX_SOURCES]; /* of each source that has been coded already, or NULL */
} Inputs;

static inline bool stand_anywhere(const Inputs *inputs)
{
    return inputs->sources->at->cameras.rows;
}

/* For a source and maybe a second one, which the flags have named one by one. */
bool inputs_open_row(Inputs *inputs, const Goal *goal, const SourceList *list);
/* For source `turn` of a rig. The list has a cache for each, which those before it have filled. */
bool inputs_open_rig(Inputs *inputs, const Goal *goal, const SourceList *list, int turn,
                     DepthCache *caches);
void inputs_close(Inputs *inputs);

/* Reads a frame of everything, and at the end reads the plans out. */
Next inputs_next(Inputs *inputs);
/* Tells, once a frame has been read, whether level 0 will be invalid in every frame or in none. */
bool inputs_are_steady(Inputs *inputs, bool *steady);
/* Sets a scene to the frame last read. */
bool inputs_hold(Inputs *inputs, const Goal *goal, int bits, Scene *scene);
/* Its part for cameras that stand anywhere, and for a free camera. */
bool inputs_hold_anywhere(Inputs *inputs, const Goal *goal, int bits, Scene *scene);
