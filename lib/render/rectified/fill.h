/* Filling: a hole shows the background around it, blurred the more the further away that is.
 *
 * Each row is first filled on its own. Then the rows above and below are mixed in. Both steps are
 * averages with smooth weights, so that a small change from frame to frame stays small. */
#pragma once

#include "base/picture.h"
#include "base/pool.h"

/* The background beside a hole often has a trace of the object that hid it, such as a halo or fur.
 * This makes a pixel or two of it part of the hole. */
void widen_holes(uint16_t *nearness, int width, int edge);
/* The first step. `nearness` has the plane's width, and is 0 in a hole. `edge` is the step in
 * nearness that opens a hole of one sample. A row without any sample becomes `blank`. */
void fill_row(uint16_t *row, const uint16_t *nearness, int width, int edge, int blank);

typedef struct Filler Filler;

Filler *filler_new(Pool *pool, Shape shape);
void filler_free(Filler *filler);
/* Every luma row of a frame must be noted. Threads may note different rows at once. */
void filler_note_row(Filler *filler, int y, const uint16_t *nearness, int edge);
/* The second step, on a view whose rows have had the first. */
void filler_run(Filler *filler, Picture *view);
