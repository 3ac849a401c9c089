/* Where little moves, the pictures after an I picture show its depth again as it is. That depth
 * should then suit their frames too, and not the flicker of one. Rows are rendered independently,
 * so a scene whose rows come from all those frames in turn has about the mean of their costs. */
#pragma once

#include "encode/cost/scene.h"

/* Sets `interleaved`, which starts zeroed, from a frame and those after it. Returns it, or the
 * first frame if too much moves or the goal allows no other. `lambda` is that of the later
 * pictures. */
const Scene *scene_interleave(Scene *interleaved, Scene *const *frames, int count, double lambda);
