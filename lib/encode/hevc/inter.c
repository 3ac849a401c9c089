#include "encode/hevc/inter.h"

#include "base/number.h"
#include "encode/hevc/kernels.h"

enum { BEFORE = 3, EXTRA = LUMA_TAPS - 1, REACH = CTU_SIZE + EXTRA };

static const int16_t luma_filter[4][LUMA_TAPS] = {{0, 0, 0, 64, 0, 0, 0, 0},
                                                  {-1, 4, -10, 58, 17, -5, 1, 0},
                                                  {-1, 4, -11, 40, 40, -11, 4, -1},
                                                  {0, 1, -5, 17, 58, -10, 4, -1}};

Samples reference_area(const CodedPicture *picture, int list, Area area, uint16_t *spare)
{
    const uint16_t *plane = picture->reference[list];
    if (area.x >= 0 && area.y >= 0 && area.x + area.width <= picture->width &&
        area.y + area.height <= picture->height)
        return (Samples){plane + offset_of(picture, area.x, area.y), picture->width};
    for (int y = 0; y < area.height; y++) {
        const uint16_t *row =
            plane + offset_of(picture, 0, clamp_int(area.y + y, 0, picture->height - 1));
        for (int x = 0; x < area.width; x++)
            spare[y * area.width + x] = row[clamp_int(area.x + x, 0, picture->width - 1)];
    }
    return (Samples){spare, area.width};
}

static Area moved(Area area, Vector vector)
{
    return (Area){area.x + (vector.x >> 2), area.y + (vector.y >> 2), area.width, area.height};
}

static bool is_whole(Vector vector)
{
    return !((vector.x | vector.y) & 3);
}

/* The samples at 14 bits, less PRECISE_ZERO, without gaps between the rows. */
static void interpolate(const CodedPicture *picture, int list, Area area, Vector vector,
                        int16_t *to)
{
    const int across = vector.x & 3, down = vector.y & 3, width = area.width;
    const int shift = picture->sequence->shape.bits - 8;
    uint16_t spare[REACH * REACH];
    int16_t rows[REACH * CTU_SIZE];
    Area source = moved(area, vector);
    if (down) {
        source.y -= BEFORE;
        source.height += EXTRA;
    }
    if (across || !down) {
        source.x -= BEFORE;
        source.width += EXTRA;
    }
    const Samples from = reference_area(picture, list, source, spare);
    const bool both = across && down, only_down = down && !across;
    hevc_kernels()->filter(both ? rows : to, (const int16_t *)from.at, from.stride,
                           (Filter){luma_filter[only_down ? down : across],
                                    only_down ? from.stride : 1, shift, PRECISE_ZERO},
                           width, both ? source.height : area.height);
    if (both)
        hevc_kernels()->filter(to, rows, width, (Filter){luma_filter[down], width, 6, 0}, width,
                               area.height);
}

/* The mean of two pictures at whole samples needs no more than their own precision. */
static void predict_whole(const CodedPicture *picture, Area area, Motion motion,
                          uint16_t *restrict to, int stride)
{
    uint16_t spare[2][CTU_AREA];
    const int first = motion.lists == LIST_1;
    const Samples a = reference_area(picture, first, moved(area, motion.vector[first]), spare[0]);
    if (motion.lists != BOTH_LISTS) {
        copy_block(to, stride, a.at, a.stride, area.width, area.height);
        return;
    }
    const Samples b = reference_area(picture, 1, moved(area, motion.vector[1]), spare[1]);
    for (ptrdiff_t y = 0; y < area.height; y++)
        for (ptrdiff_t x = 0; x < area.width; x++)
            to[y * stride + x] =
                (uint16_t)((a.at[y * a.stride + x] + b.at[y * b.stride + x] + 1) >> 1);
}

void predict_inter(const CodedPicture *picture, Area area, Motion motion, uint16_t *to, int stride)
{
    if (is_whole(motion.vector[0]) && is_whole(motion.vector[1])) {
        predict_whole(picture, area, motion, to, stride);
        return;
    }
    int16_t precise[2][CTU_AREA];
    int count = 0;
    for (int list = 0; list < 2; list++)
        if (motion.lists >> list & 1)
            interpolate(picture, list, area, motion.vector[list], precise[count++]);
    hevc_kernels()->average(to, stride, precise[0], precise[count > 1],
                            picture->sequence->shape.bits, area.width, area.height);
}
