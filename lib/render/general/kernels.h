/* The hot loops of rendering for any camera. */
#pragma once

#include "render/general/loops.h"

/* The four taps of each phase add up to 2^TAP_BITS. */
typedef int16_t CubicTaps[PHASES][4];

typedef struct {
    /* These six are in footprints.h and loops.h. */
    void (*span)(int16_t rows[2], const PointWarp *warp, int first, int count, int y);
    void (*cast)(Footprints *to, const PointWarp *warp, int first, int count, int y);
    bool (*stamp)(int32_t *large, const Footprints *prints, const MarkBand *band, int count);
    void (*place)(Places *to, const Fetching *fetching, const int32_t *marks, const float *front,
                  int first, int count, int y);
    void (*pull)(const Layer *coarse, const Layer *fine, int y, float bias);
    void (*push)(const Layer *fine, const Layer *coarse, int y);
    /* The samples at these places, times 2^(2 * TAP_BITS). They have at most 12 bits. */
    void (*fetch)(int32_t *to, const SamplePlane *plane, const int32_t *x, const int32_t *y,
                  const int16_t *taps, int count);
} ProjectKernels;

DECLARE_KERNELS(ProjectKernels, project)

static inline const uint16_t *first_tap(const SamplePlane *plane, int32_t x, int32_t y)
{
    return plane->at + ((y >> PHASE_BITS) - 1) * plane->stride + (x >> PHASE_BITS) - 1;
}

static inline const int16_t *taps_at(const int16_t *taps, int32_t place)
{
    return taps + 4 * (place & (PHASES - 1));
}
