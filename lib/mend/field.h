/* A plane of 16-bit samples with wide margins. Depth fills all 16 bits, whatever its own. */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum {
    LANES = 16,      /* pixels of a row that are handled at once */
    MOST_STRIDE = 6, /* between the samples around a pixel */
    FIELD_MARGIN = 48,
    LEVEL = 256, /* one level of 8-bit depth */
};

/* Starts zeroed. Its rows have room for a last run of LANES. */
typedef struct {
    int width, height;
    ptrdiff_t stride;
    uint16_t *at; /* pixel (0, 0) */
} Field;

/* Does nothing if it has a size already. */
void field_size(Field *field, int width, int height);
void field_free(Field *field);
/* Repeats a row's ends in the margins, and the first and the last row above and below. */
void field_pad(const Field *field, int y);

static inline uint16_t *field_row(const Field *field, int y)
{
    return field->at + y * field->stride;
}
