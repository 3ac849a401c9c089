#include "encode/hevc/coded_picture.h"

#include <string.h>

CodedPicture coded_picture_new(const Sequence *sequence)
{
    const int width = coded_side(sequence->shape.width),
              height = coded_side(sequence->shape.height);
    return (CodedPicture){.sequence = sequence,
                          .width = width,
                          .height = height,
                          .coefficients = allocate((size_t)width * height, sizeof(int16_t)),
                          .units = allocate((size_t)width * height / 16, sizeof(Unit))};
}

void coded_picture_free(CodedPicture *picture)
{
    free(picture->coefficients);
    free(picture->units);
}

/* The place of a sample's 4x4 block in the z-scan of its coding tree unit. */
static int z_order(int x, int y)
{
    static const uint8_t spread[16] = {0, 1, 4, 5, 16, 17, 20, 21, 64, 65, 68, 69, 80, 81, 84, 85};
    return spread[x >> 2 & 15] + 2 * spread[y >> 2 & 15];
}

bool is_available(const CodedPicture *picture, Area block, int x, int y)
{
    if (x < 0 || y < 0 || x >= picture->width || y >= picture->height)
        return false;
    if (y >> CTU_LOG2 != block.y >> CTU_LOG2)
        return y < block.y;
    if (x >> CTU_LOG2 != block.x >> CTU_LOG2)
        return x < block.x;
    return z_order(x, y) < z_order(block.x, block.y);
}

void units_fill(CodedPicture *picture, Area area, Unit unit)
{
    Unit *first = unit_at(picture, area.x, area.y);
    for (int i = 0; i < area.width / 4; i++)
        first[i] = unit;
    for (int y = 4; y < area.height; y += 4)
        memcpy(unit_at(picture, area.x, area.y + y), first, area.width / 4 * sizeof unit);
}

void units_set_transform(CodedPicture *picture, int x, int y, int log2, bool coded)
{
    for (int j = 0; j < 1 << log2; j += 4) {
        Unit *row = unit_at(picture, x, y + j);
        for (int i = 0; i < 1 << (log2 - 2); i++) {
            row[i].transform_log2 = (uint8_t)log2;
            row[i].coded = coded;
        }
    }
}

bool units_any_coded(const CodedPicture *picture, Area area)
{
    for (int y = 0; y < area.height; y += 4) {
        const Unit *row = unit_at(picture, area.x, area.y + y);
        for (int i = 0; i < area.width / 4; i++)
            if (row[i].coded)
                return true;
    }
    return false;
}

void copy_block(void *to, int to_stride, const void *from, int from_stride, int width, int height)
{
    uint16_t *out = to;
    const uint16_t *in = from;
    for (int y = 0; y < height; y++, out += to_stride, in += from_stride)
        if (width == 4)
            memcpy(out, in, 4 * sizeof *in);
        else if (width == 8)
            memcpy(out, in, 8 * sizeof *in);
        else
            memcpy(out, in, width * sizeof *in);
}

int part_count(Partition partition)
{
    return partition == PART_WHOLE ? 1 : partition == PART_QUARTERS ? 4 : 2;
}

Area part_area(Area unit, Partition partition, int index)
{
    static const int first_quarters[] = {2, 1, 3};
    const int size = unit.width, half = size / 2;
    if (partition == PART_WHOLE)
        return unit;
    if (partition == PART_QUARTERS)
        return (Area){unit.x + index % 2 * half, unit.y + index / 2 * half, half, half};
    const int cut = size / 4 * first_quarters[(partition - PART_2NxN) % 3];
    const int start = index ? cut : 0, length = index ? size - cut : cut;
    return partition < PART_Nx2N ? (Area){unit.x, unit.y + start, size, length}
                                 : (Area){unit.x + start, unit.y, length, size};
}
