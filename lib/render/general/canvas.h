/* The target's picture on its way: the mix of the sources, whose holes are then filled and whose
 * edges are softened. */
#pragma once

#include "render/general/loops.h"

/* The sums over the sources for a run of pixels. All but the first two are weighted. */
typedef struct {
    int x, y, count;
    float weights[RUN], trust[RUN], nearness[RUN];
    float sums[3][RUN]; /* of each plane, as the fetch kernel scales them */
    float squares[RUN]; /* of luma */
} Mix;

enum { FULL_BLUR = 256 };

/* Starts zeroed. */
typedef struct {
    Shape shape;
    Layer luma, chroma; /* each after its nearness */
    bool keeps_weights; /* may be set first */
    FloatPlane weights;
    SamplePlane blur; /* up to FULL_BLUR, where the sources are doubted or disagree */
    Pyramid pyramids[2];
    bool alone; /* may be set for a view that has one source, and so holes behind every object */
    Layer spares[2];
} Canvas;

static inline bool has_chroma_row(Shape shape, int y)
{
    return shape.chroma != CHROMA_400 && !(y & plane_shift_y(shape, 1));
}

void canvas_size(Canvas *canvas, Shape shape);
void canvas_free(Canvas *canvas);
void canvas_put(Canvas *canvas, const Mix *mix);
/* A step of nearness below `least_step` is no edge. `holes` may be NULL. */
void canvas_finish(Canvas *canvas, Pool *pool, const Lens *lens, float least_step, Picture *view,
                   Picture *holes);
