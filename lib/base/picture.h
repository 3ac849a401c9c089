/* A planar picture as files hold it: one byte a sample at 8 bits, else two, low byte first. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef enum { CHROMA_400 = 400, CHROMA_420 = 420, CHROMA_422 = 422, CHROMA_444 = 444 } Chroma;

/* Such pictures are 4:0:0, with a float or a word for each sample. */
enum { FLOAT_BITS = 32 };

typedef struct {
    int width, height, bits;
    Chroma chroma;
} Shape;

typedef struct {
    Shape shape;
    uint8_t *data; /* the planes, one after another, without padding */
} Picture;

static inline int plane_count(Shape shape)
{
    return shape.chroma == CHROMA_400 ? 1 : 3;
}

/* log2 of the subsampling. */
static inline int plane_shift_x(Shape shape, int plane)
{
    return plane && shape.chroma != CHROMA_444;
}

static inline int plane_shift_y(Shape shape, int plane)
{
    return plane && shape.chroma == CHROMA_420;
}

static inline int plane_width(Shape shape, int plane)
{
    return (shape.width + plane_shift_x(shape, plane)) >> plane_shift_x(shape, plane);
}

static inline int plane_height(Shape shape, int plane)
{
    return (shape.height + plane_shift_y(shape, plane)) >> plane_shift_y(shape, plane);
}

static inline size_t sample_bytes(Shape shape)
{
    return shape.bits == FLOAT_BITS ? 4 : shape.bits > 8 ? 2 : 1;
}

/* Of samples that take two bytes, the low one first. */
static inline int wide_sample(const uint8_t *samples, size_t index)
{
    return samples[2 * index] | samples[2 * index + 1] << 8;
}

static inline float float_sample(const uint8_t *samples, size_t index)
{
    float sample;
    memcpy(&sample, samples + index * sizeof sample, sizeof sample);
    return sample;
}

/* A luma sample, whatever its type. */
static inline double sample_value(const Picture *picture, size_t index)
{
    return picture->shape.bits == FLOAT_BITS ? float_sample(picture->data, index)
           : picture->shape.bits == 8        ? picture->data[index]
                                             : (double)wide_sample(picture->data, index);
}

static inline Shape luma_shape(Shape shape)
{
    return (Shape){shape.width, shape.height, shape.bits, CHROMA_400};
}

/* Brings the square of a sample to the scale of 8 bits. */
static inline float square_unit(int bits)
{
    return 1.0F / (float)(1 << 2 * (bits - 8));
}

/* Fails for a size that is empty or over the limits. */
bool check_size(Shape shape);
size_t plane_bytes(Shape shape, int plane);
size_t frame_bytes(Shape shape);

/* How many luma samples are distances, and how many have the top value, which is a hole too. */
typedef struct {
    size_t valid, top;
} SampleCounts;
SampleCounts count_samples(const Picture *distances);

/* Luma is zero and chroma neutral. */
Picture picture_new(Shape shape);
/* From allocate_huge(), so its samples are not set. */
Picture picture_new_huge(Shape shape);
/* Makes it anew, unless it has this shape already. It may start zeroed. */
void picture_reshape(Picture *picture, Shape shape);
/* Makes a luma plane of this size, which is no larger, from the sample nearest to each middle. The
 * bit depth stays. */
void picture_sample(Picture *to, const Picture *from, Shape size);
void picture_free(Picture *picture);
uint8_t *picture_row(const Picture *picture, int plane, int y);
/* The algorithms work on rows of 16-bit samples, whatever the bit depth. Values are not scaled. */
void picture_get_row(const Picture *picture, int plane, int y, uint16_t *row);
/* The same, followed by pad_row(). */
void picture_get_padded_row(const Picture *picture, int plane, int y, uint16_t *row, int margin);
void picture_put_row(Picture *picture, int plane, int y, const uint16_t *row);
/* Fills the chroma of `to` from a picture of its size and bit depth, in any subsampling. */
void picture_copy_chroma(Picture *to, const Picture *from);

/* Working rows of 16-bit samples, with room at both ends for code that reads around a pixel. */

enum {
    ROW_MARGIN = 32,
    FILTER_BITS = 6, /* the taps of an interpolation filter add up to 2^FILTER_BITS */
};

/* Points each of these at a zeroed row with ROW_MARGIN. Returns the one block to free. */
uint16_t *allocate_rows(uint16_t **const *rows, int count, int width);
/* Repeats the first and the last sample `margin` times before and after the row. */
void pad_row(uint16_t *row, int width, int margin);
