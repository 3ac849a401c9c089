#include "encode/cost/tones.h"

#include "base/memory.h"

static inline uint16_t tone_of(uint16_t luma, int16_t tint)
{
    const int16_t sum = (int16_t)(luma + tint);
    return (uint16_t)(sum < 0 ? 0 : sum > UINT8_MAX ? UINT8_MAX : sum);
}

static void add_tints(uint16_t *restrict tones, const int16_t *tints, ptrdiff_t width, bool halved)
{
    for (ptrdiff_t x = 0; halved && x < width / 2; x++) {
        tones[2 * x] = tone_of(tones[2 * x], tints[x]);
        tones[2 * x + 1] = tone_of(tones[2 * x + 1], tints[x]);
    }
    for (ptrdiff_t x = halved ? width & ~1 : 0; x < width; x++)
        tones[x] = tone_of(tones[x], tints[x >> halved]);
}

void tones_of_row(const Picture *texture, int y, bool colour, uint16_t *tones, uint16_t *spare)
{
    const Shape shape = texture->shape;
    const int deeper = shape.bits - 8;
    picture_get_row(texture, 0, y, tones);
    for (int x = 0; deeper && x < shape.width; x++)
        tones[x] = (uint16_t)(tones[x] >> deeper);
    if (!colour || shape.chroma == CHROMA_400)
        return;
    /* Every fourth or sixteenth row meets all the choices too. */
    const int turn = y + y / 4 + y / 16, plane = 1 + turn / 2 % 2, sign = turn % 2 ? -1 : 1;
    int16_t *tints = (int16_t *)spare;
    picture_get_row(texture, plane, y >> plane_shift_y(shape, plane), spare);
    for (int x = 0, width = plane_width(shape, plane); x < width; x++)
        tints[x] = (int16_t)((int16_t)(sign * ((tints[x] >> deeper) - 128)) >> 1);
    add_tints(tones, tints, shape.width, plane_shift_x(shape, plane));
}

double tones_error(const Picture *a, const Picture *b)
{
    const int width = a->shape.width, height = a->shape.height;
    uint16_t *first = allocate(2 * (size_t)width, sizeof *first), *second = first + width;
    int64_t sum = 0;
    for (int y = 0; y < height; y++) {
        tones_of_row(a, y, false, first, NULL);
        tones_of_row(b, y, false, second, NULL);
        for (int x = 0; x < width; x++)
            sum += (first[x] - second[x]) * (first[x] - second[x]);
    }
    free(first);
    return (double)sum / width / height;
}
