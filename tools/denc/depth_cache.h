/* A source's decoded depth, on its way to the sources that are coded after it. */
#pragma once

#include "base/picture.h"
#include "base/scratch_file.h"

/* Starts zeroed. */
typedef struct {
    ScratchFile file;
    int count;     /* frames */
    Picture frame; /* the one last put or got */
} DepthCache;

/* Adds a frame's luma. For a target renderer, it is kept only as large as that looks at it. */
bool depth_cache_put(DepthCache *cache, const Picture *decoded, bool reduced);
/* Frames count from the first that was coded. */
bool depth_cache_get(DepthCache *cache, int index);
void depth_cache_free(DepthCache *cache);
