/* Renders whole frames from one view or two. */
#pragma once

#include "base/memory.h"
#include "base/picture.h"
#include "base/pool.h"
#include "geometry/geometry.h"

typedef struct {
    const Picture *texture, *depth;
    const Geometry *geometry;
    const Target *target;
    Copier texture_copier, depth_copier;
} SourceView;

typedef struct Renderer Renderer;

Renderer *renderer_new(Pool *pool, Shape texture, int view_count);
void renderer_free(Renderer *renderer);
/* `holes` is NULL, or an 8-bit picture that gets 255 where no view shows anything. */
void render_frame(Renderer *renderer, const SourceView *views, Picture *view, Picture *holes);
