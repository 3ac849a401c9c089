/* Random frames for the encoder's tests. */
#pragma once

#include "check.h"

#include "encode/cost/scene.h"

typedef struct {
    Geometry geometry;
    Picture texture, depth, decoded;
} RandomSource;

/* Targets are named by their index, so that two of these have the same. */
static inline Geometry named_geometry(int bits, int targets, double span)
{
    Geometry geometry = random_geometry(bits, targets, span);
    for (int t = 0; t < targets; t++)
        geometry.targets[t].view = copy_string((char[]){(char)('0' + t), 0});
    return geometry;
}

static inline RandomSource random_source(int width, int height, int bits, int targets, double span)
{
    const Shape depth = {width, height, bits, CHROMA_400};
    RandomSource source = {.geometry = named_geometry(bits, targets, span)};
    source.texture = random_picture((Shape){width, height, pick(0, 2) ? 8 : 10, CHROMA_400});
    source.depth = random_picture(depth);
    source.decoded = random_picture(depth);
    return source;
}

static inline SourceFrame frame_of(const RandomSource *source, bool with_decoded)
{
    return (SourceFrame){.geometry = &source->geometry,
                         .texture = &source->texture,
                         .depth = &source->depth,
                         .decoded = with_decoded ? &source->decoded : NULL};
}

static inline void random_source_free(RandomSource *source)
{
    geometry_free(&source->geometry);
    picture_free(&source->texture);
    picture_free(&source->depth);
    picture_free(&source->decoded);
}
