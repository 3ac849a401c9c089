/* Renders for cameras that stand anywhere. Each source's nearness is carried to the target, its
 * colour is fetched back from there, and the sources are mixed by how far each can be trusted. */
#pragma once

#include "render/general/source.h"

typedef struct Projector Projector;

typedef struct {
    double power;       /* a source counts by 1 / its distance from the target, to this */
    bool keeps_weights; /* for projector_weights() */
} ProjectorSettings;

#define BEST_VIEWS ((ProjectorSettings){2.5, false})

Projector *projector_new(Pool *pool, ProjectorSettings settings);
void projector_free(Projector *projector);
/* Takes the sources of a frame, whose textures agree in bit depth and chroma. They can then be
 * rendered for any number of targets. */
void projector_load(Projector *projector, const SourceImage *images, int count);
/* The view has the target's size and the textures' form. `holes` is NULL, or an 8-bit picture that
 * gets 255 where no source shows anything. */
void projector_render(Projector *projector, const Lens *target, Picture *view, Picture *holes);

/* Of the last view: each pixel's nearness, and the sum of the sources' weights there. */
const FloatPlane *projector_nearness(const Projector *projector);
const FloatPlane *projector_weights(const Projector *projector);
/* The weight of a source's fully trusted pixels in that view. The largest is 1. */
double projector_source_weight(const Projector *projector, int source);
