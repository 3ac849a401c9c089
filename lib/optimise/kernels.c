#include "optimise/kernels.h"

#include "optimise/cost.h"

static void stakes(float *stake, const uint16_t *level, const uint16_t *original,
                   const uint16_t *luma, float gain, float unit, int width)
{
    for (int x = 0; x < width; x++) {
        const float error = (float)(level[x] - original[x]);
        stake[x] = error * error * gain * texture_activity(luma, x, unit);
    }
}

static int first_above(const float *values, float limit, int count)
{
    int x = 0;
    while (x < count && !(values[x] > limit))
        x++;
    return x;
}

const OptimiseKernels optimise_plain = {stakes, first_above};
