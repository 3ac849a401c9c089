/* Planes of floats and of samples, with a margin all round. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { PLANE_MARGIN = 6 };

/* These start zeroed. */
typedef struct {
    int width, height;
    ptrdiff_t stride;
    float *at; /* pixel (0, 0) */
} FloatPlane;

typedef struct {
    int width, height;
    ptrdiff_t stride;
    uint16_t *at;
} SamplePlane;

/* These keep the memory if the size is the same. */
void float_plane_size(FloatPlane *plane, int width, int height);
void sample_plane_size(SamplePlane *plane, int width, int height);
void float_plane_free(FloatPlane *plane);
void sample_plane_free(SamplePlane *plane);
/* Fills the margin beside a row, and above or below it if it is the first or the last. */
void float_plane_pad(const FloatPlane *plane, int y, bool wraps);
void sample_plane_pad(const SamplePlane *plane, int y, bool wraps);

static inline float *float_row(const FloatPlane *plane, int y)
{
    return plane->at + y * plane->stride;
}

static inline uint16_t *sample_row(const SamplePlane *plane, int y)
{
    return plane->at + y * plane->stride;
}
