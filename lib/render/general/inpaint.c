#include "render/general/inpaint.h"

#include "base/number.h"
#include "render/general/kernels.h"

void layer_size(Layer *layer, int count, int width, int height)
{
    layer->count = count;
    for (int c = 0; c < count; c++)
        float_plane_size(&layer->channels[c], width, height);
    float_plane_size(&layer->known, width, height);
}

void layer_free(Layer *layer)
{
    for (int c = 0; c < MOST_CHANNELS; c++)
        float_plane_free(&layer->channels[c]);
    float_plane_free(&layer->known);
}

void pyramid_free(Pyramid *pyramid)
{
    for (int i = 0; i < MOST_LAYERS; i++)
        layer_free(&pyramid->layers[i]);
}

typedef struct {
    Layer *fine, *coarse;
    float bias;
} Step;

static void pull_band(void *context, Band band)
{
    const Step *step = context;
    const Layer *fine = step->fine, *coarse = step->coarse;
    for (int y = band.first; y < band.end; y++) {
        for (int row = 2 * y; row < min_int(2 * y + 2, fine->known.height); row++) {
            float_plane_pad(&fine->known, row, false);
            for (int c = 0; c < fine->count; c++)
                float_plane_pad(&fine->channels[c], row, false);
        }
        project_kernels()->pull(coarse, fine, y, step->bias);
    }
}

static void push_band(void *context, Band band)
{
    const Step *step = context;
    for (int y = band.first; y < band.end; y++) {
        project_kernels()->push(step->fine, step->coarse, y);
        for (int c = 0; c < step->fine->count; c++)
            float_plane_pad(&step->fine->channels[c], y, false);
    }
}

void inpaint(Pyramid *pyramid, Pool *pool, Layer *layer, float bias, const float *blank)
{
    Step steps[MOST_LAYERS];
    int count = 0;
    for (; layer->known.width > 1 || layer->known.height > 1; layer = steps[count++].coarse) {
        steps[count] = (Step){layer, &pyramid->layers[count], bias};
        layer_size(steps[count].coarse, layer->count, (layer->known.width + 1) / 2,
                   (layer->known.height + 1) / 2);
        pool_run(pool, steps[count].coarse->known.height, pull_band, &steps[count]);
    }
    for (int c = 0; c < layer->count; c++) {
        if (*layer->known.at <= 0)
            *layer->channels[c].at = blank[c];
        float_plane_pad(&layer->channels[c], 0, false);
    }
    while (count--)
        pool_run(pool, steps[count].fine->known.height, push_band, &steps[count]);
}
