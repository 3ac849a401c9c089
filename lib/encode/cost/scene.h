/* One frame as the encoder holds it until its turn comes: the pictures, and the shifts. */
#pragma once

#include "base/memory.h"
#include "base/picture.h"
#include "encode/cost/goal.h"
#include "encode/cost/shift_line.h"
#include "encode/cost/target_view.h"

enum { FULL_SHARE = 16, SCENE_PICTURES = 10 + 2 * MOST_TARGET_VIEWS };

/* One source view of a frame, as the caller has it. */
typedef struct {
    const Geometry *geometry;
    const Picture *texture, *depth;
    const Picture *decoded;  /* of the other view: its depth as the receiver has it, or NULL */
    const Picture *received; /* its texture as the receiver has it, or NULL */
    Copier texture_copier, depth_copier;
} SourceFrame;

typedef struct {
    Picture texture, depth, decoded, received;
    ShiftLine lines[MAX_TARGETS];
} HeldSource;

/* Starts zeroed, and may be set again. */
typedef struct {
    Goal goal;
    int bits; /* to which all levels are scaled */
    CodedRange range;
    int target_count;
    bool has_other;
    bool steady; /* for a video's first frame: level 0 is invalid in every frame or in none */
    HeldSource own, other;
    Picture lowest,
        highest;   /* for a lossless goal, the coded levels that leave the views as they are */
    int narrowest; /* nine pixels in ten have at least this many such levels */
    int shares[MAX_TARGETS]; /* the own view's part of a blend, out of FULL_SHARE */

    /* For cameras that stand anywhere there are target views, and one line that has only a mean
     * slope. */
    int view_count, source_count;
    TargetView target_views[MOST_TARGET_VIEWS];
    Lens lens;
    Picture quads; /* as in PixelRun */
} Scene;

/* `other` is NULL, or has every target of `own`. A lossless goal needs the geometry's ranges, and
 * fails if the bits are too few to meet it. */
bool scene_set(Scene *scene, const Goal *goal, int bits, const SourceFrame *own,
               const SourceFrame *other);
/* For cameras that stand anywhere. The first source image is coded. */
void scene_set_anywhere(Scene *scene, const Goal *goal, int bits, TargetRenderer *renderer,
                        const SourceImage *images, int count, const Lens *targets,
                        int target_count);
void scene_free(Scene *scene);
/* One of its SCENE_PICTURES. Those that it does not use have a width of 0. */
Picture *scene_picture(Scene *scene, int index);
/* A row of one of a source's depth pictures, scaled between the same near and far. A valid level
 * stays valid. */
void scene_get_levels(const Scene *scene, const HeldSource *source, const Picture *depth, int y,
                      uint16_t *row);
/* The root mean square, over the targets, of the pixels that one level shifts. */
double scene_pixels_a_level(const Scene *scene);
