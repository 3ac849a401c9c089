#include "convert/levels.h"

#include "base/kernels.h"
#include "base/number.h"

static uint16_t *table_for(int bits)
{
    return allocate(((size_t)1 << bits) + 1, sizeof(uint16_t)); /* look_up() reads one more */
}

uint16_t *levels_stretched(int bits)
{
    const int top = (1 << bits) - 1, black = 16 << (bits - 8), span = 219 << (bits - 8);
    uint16_t *table = table_for(bits);
    for (int v = 0; v <= top; v++)
        table[v] = (uint16_t)(((int64_t)clamp_int(v - black, 0, span) * top + span / 2) / span);
    return table;
}

uint16_t *levels_rescaled(int from_bits, int to_bits, bool inverted, bool zero_invalid)
{
    const int from = (1 << from_bits) - 1, to = (1 << to_bits) - 1;
    uint16_t *table = table_for(from_bits);
    for (int v = zero_invalid; v <= from; v++)
        table[v] = (uint16_t)max_int(
            (int)(((int64_t)(inverted ? from - v : v) * to + from / 2) / from), zero_invalid);
    return table;
}

uint16_t *levels_shifted(int from_bits, int to_bits)
{
    uint16_t *table = table_for(from_bits);
    for (int64_t v = 0; v < 1 << from_bits; v++)
        table[v] = (uint16_t)min_int((int)(((v << to_bits) + (1 << (from_bits - 1))) >> from_bits),
                                     (1 << to_bits) - 1);
    return table;
}

void levels_apply(Picture *to, const Picture *from, const uint16_t *luma, const uint16_t *chroma)
{
    uint16_t *in, *out, *memory = allocate_rows((uint16_t **[]){&in, &out}, 2, to->shape.width);
    for (int plane = 0; plane < plane_count(to->shape); plane++)
        for (int y = 0; y < plane_height(to->shape, plane); y++) {
            picture_get_row(from, plane, y, in);
            row_kernels()->look_up(out, in, plane ? chroma : luma, plane_width(to->shape, plane));
            picture_put_row(to, plane, y, out);
        }
    free(memory);
}

void levels_from_ramp(Picture *picture, double near, double far)
{
    const int top = (1 << picture->shape.bits) - 1;
    uint16_t *table = allocate(top + 2, sizeof *table);
    for (int sample = 0; sample <= top; sample++)
        table[sample] =
            (uint16_t)(0.5 + near * (top - sample) / (near + (far - near) * sample / top));
    levels_apply(picture, picture, table, NULL);
    free(table);
}
