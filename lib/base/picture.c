#include "base/picture.h"

#include <string.h>

#include "base/limits.h"
#include "base/number.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "samples are used as files hold them");

size_t plane_bytes(Shape shape, int plane)
{
    return (size_t)plane_width(shape, plane) * plane_height(shape, plane) * sample_bytes(shape);
}

size_t frame_bytes(Shape shape)
{
    return plane_bytes(shape, 0) + (plane_count(shape) - 1) * plane_bytes(shape, 1);
}

Picture picture_new_huge(Shape shape)
{
    return (Picture){shape, allocate_huge(frame_bytes(shape))};
}

Picture picture_new(Shape shape)
{
    Picture picture = {shape, allocate(frame_bytes(shape), 1)};
    const size_t chroma = frame_bytes(shape) - plane_bytes(shape, 0);
    uint8_t *at = picture.data + plane_bytes(shape, 0);
    if (shape.bits == 8)
        memset(at, 128, chroma);
    else
        for (size_t i = 1; i < chroma; i += 2)
            at[i] = (uint8_t)(1 << (shape.bits - 9));
    return picture;
}

void picture_reshape(Picture *picture, Shape shape)
{
    if (picture->data && !memcmp(&picture->shape, &shape, sizeof shape))
        return;
    picture_free(picture);
    picture->shape = shape;
    picture->data = picture_new(shape).data;
}

void picture_free(Picture *picture)
{
    release(picture->data);
    picture->data = NULL;
}

uint8_t *picture_row(const Picture *picture, int plane, int y)
{
    const Shape shape = picture->shape;
    const size_t start = plane ? plane_bytes(shape, 0) + (plane - 1) * plane_bytes(shape, 1) : 0;
    return picture->data + start + (size_t)y * plane_width(shape, plane) * sample_bytes(shape);
}

bool check_size(Shape shape)
{
    if (shape.width < 1 || shape.height < 1)
        return fail("the size is %dx%d, expected at least 1x1", shape.width, shape.height);
    if (shape.width > MAX_SIDE || shape.height > MAX_SIDE ||
        shape.width * shape.height > MAX_PIXELS)
        return fail("the size %dx%d is over the limit of %d a side and %d pixels", shape.width,
                    shape.height, MAX_SIDE, MAX_PIXELS);
    return true;
}

SampleCounts count_samples(const Picture *distances)
{
    const Shape shape = distances->shape;
    const size_t pixels = (size_t)shape.width * shape.height;
    const uint8_t *data = distances->data;
    uint32_t positive = 0, top = 0;
    for (size_t i = 0; shape.bits == FLOAT_BITS && i < pixels; i++)
        positive += float_sample(data, i) > 0;
    for (size_t i = 0; shape.bits == 8 && i < pixels; i++) {
        positive += data[i] > 0;
        top += data[i] == UINT8_MAX;
    }
    const uint16_t highest = (uint16_t)((1 << min_int(shape.bits, 16)) - 1);
    for (size_t i = 0; sample_bytes(shape) == 2 && i < pixels; i++) {
        uint16_t sample;
        memcpy(&sample, data + 2 * i, sizeof sample);
        positive += sample > 0;
        top += sample == highest;
    }
    return (SampleCounts){positive - top, top};
}
