/* Blending: how much each of two warped views gives to a pixel, and what fills the holes. */
#pragma once

#include "core/warp.h"

/* Turns a view's code into nearness, 1/Z on a scale that both views share: from 1 to NEAREST. */
typedef struct {
    float gain, offset;
} Nearness;

enum { NEAREST = 16000 };

typedef struct {
    Nearness nearness[2];
    int weight; /* of the second view where both show the same surface */
} Blend;

Blend blend_of(const Warp warps[2], const Disparity disparities[2]);

/* For each column, the weight of the second view, and the nearness of what is shown: 0 in a
 * hole. */
void blend_weights(const Blend *blend, const uint16_t *seen_a, const uint16_t *seen_b, int width,
                   uint16_t *weight, uint16_t *nearness);

/* Fills each hole of a plane's row with the sample beside it that is farther away. `nearness` has
 * the plane's width. A row without any sample becomes `blank`. */
void fill_holes(uint16_t *row, const uint16_t *nearness, int width, int blank);
