/* Fills what is unknown in a picture from ever coarser copies of it, by pull and push. The far side
 * of a hole counts more, since a hole is mostly background that something hid. */
#pragma once

#include "base/pool.h"
#include "render/general/plane.h"

enum { MOST_CHANNELS = 4, MOST_LAYERS = 16 };

/* The planes have one size. The first channel is nearness. */
typedef struct {
    int count;
    FloatPlane channels[MOST_CHANNELS];
    FloatPlane known; /* from 0 to 1 */
} Layer;

/* Memory that is reused. It starts zeroed. */
typedef struct {
    Layer layers[MOST_LAYERS];
} Pyramid;

void layer_size(Layer *layer, int count, int width, int height);
void layer_free(Layer *layer);
void pyramid_free(Pyramid *pyramid);
/* Fills the whole layer. `bias` is how much the far side is preferred. If nothing is known, the
 * channels take the values of `blank`. */
void inpaint(Pyramid *pyramid, Pool *pool, Layer *layer, float bias, const float *blank);
