/* The views that a source is coded for when cameras stand anywhere, and what each should show. */
#pragma once

#include "render/general/projector.h"

enum { MOST_TARGET_VIEWS = 6 };

/* A pixel of a reference: its nearness as the leading bits of a float, then the root of the
 * sources' weights there, then its luma at 8 bits. */
enum { WEIGHT_SHIFT = 8, WEIGHT_STEPS = 63, NEARNESS_SHIFT = 14, MOST_WEIGHT = 4 };

typedef struct {
    Lens lens;         /* for the reference, which may be smaller than the view */
    float scale;       /* the view's pixels to one of the reference */
    float weight;      /* of the coded source in this view */
    Picture reference; /* words, as above; rendered from the original depth of all sources */
    Picture errors;    /* floats: what the decoded depth of the other sources adds to that luma */
} TargetView;

/* These choose targets for the first source image, and return how many. */

/* Halfway to its nearest neighbours, and around it. */
int targets_among(const SourceImage *images, int count, Lens *targets);
/* Around it on all sides, up to this far away. There are `count` of them. */
int targets_around(const SourceImage *image, double distance, int count, Lens *targets);

typedef struct TargetRenderer TargetRenderer;

/* The luma plane that a target renderer makes of a picture. */
Shape reference_shape(Shape shape);
TargetRenderer *target_renderer_new(Pool *pool);
void target_renderer_free(TargetRenderer *renderer);
/* Sets the target views, which start zeroed, of the first source image. They have errors only if a
 * source image has decoded depth. */
void target_views_render(TargetRenderer *renderer, const SourceImage *images, int count,
                         const Lens *targets, int target_count, TargetView *target_views);
