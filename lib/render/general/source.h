/* A source view, ready for projecting: its nearness without gaps, and its texture with margins. */
#pragma once

#include "base/picture.h"
#include "render/general/inpaint.h"
#include "render/general/mapping.h"

/* One source view of a frame. Its lens has the size of its pictures. */
typedef struct {
    const Picture *texture, *depth;
    Lens lens;
    bool zero_invalid;
    const Picture *decoded; /* for an encoder: the depth as the receiver has it, or NULL */
} SourceImage;

/* Starts zeroed, and may be set again. */
typedef struct {
    Lens lens;
    Rays rays;
    Layer depth; /* nearness, and where that was measured; the latter only if `has_gaps` */
    bool has_gaps;
    float level_step; /* of nearness */
    float luma_unit;  /* brings luma to the scale of 8 bits */
    SamplePlane planes[3];
    int plane_count;
} PreparedSource;

void source_set(PreparedSource *source, const SourceImage *image, Pool *pool, Pyramid *pyramid);
void source_free(PreparedSource *source);
