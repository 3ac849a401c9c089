#include "encode/hevc/intra.h"

#include <string.h>

#include "base/number.h"
#include "encode/hevc/kernels.h"

static bool is_straight(const uint16_t *line, int length, int bits)
{
    return abs(line[0] + line[length] - 2 * line[length / 2]) < 1 << (bits - 5);
}

static void smooth_border(Border *border)
{
    const int side = 2 << border->log2, last = 2 * side;
    const uint16_t *plain = border->plain;
    uint16_t *smooth = border->smooth;
    smooth[0] = plain[0];
    smooth[last] = plain[last];
    if (border->log2 == MAX_TU_LOG2 && is_straight(plain, side, border->bits) &&
        is_straight(plain + side, side, border->bits)) {
        for (int start = 0; start < last; start += side)
            for (int i = 0; i < side; i++)
                smooth[start + i] =
                    (uint16_t)(((side - i) * plain[start] + i * plain[start + side] + 32) >> 6);
        return;
    }
    for (int i = 1; i < last; i++)
        smooth[i] = (uint16_t)((plain[i - 1] + 2 * plain[i] + plain[i + 1] + 2) >> 2);
}

/* In one slice, what is available is one stretch of the line, and its ends are repeated. */
void border_read(Border *border, const CodedPicture *picture, int x, int y, int log2)
{
    const Area block = square(x, y, log2);
    const int size = 1 << log2;
    int left = x ? size : 0, top = y ? size : 0;
    if (is_available(picture, block, x - 1, y + size))
        left = min_int(2 * size, picture->height - y);
    if (is_available(picture, block, x + size, y - 1))
        top = min_int(2 * size, picture->width - x);
    border->log2 = log2;
    border->bits = picture->sequence->shape.bits;
    uint16_t *corner = border->plain + 2 * size;
    for (int i = 0; i < left; i++)
        corner[-1 - i] = picture->samples[offset_of(picture, x - 1, y + i)];
    if (top)
        memcpy(corner + 1, picture->samples + offset_of(picture, x, y - 1), top * sizeof *corner);
    if (left && top)
        *corner = picture->samples[offset_of(picture, x - 1, y - 1)];
    else
        *corner = (uint16_t)(left ? corner[-1] : top ? corner[1] : 1 << (border->bits - 1));
    for (int i = left; i < 2 * size; i++)
        corner[-1 - i] = corner[-left];
    for (int i = top; i < 2 * size; i++)
        corner[1 + i] = corner[top];
    if (log2 > MIN_TU_LOG2)
        smooth_border(border);
}

static void predict_planar(const uint16_t *corner, int log2, uint16_t *restrict to)
{
    const int size = 1 << log2, right = corner[size + 1], bottom = corner[-size - 1];
    for (int y = 0; y < size; y++, to += size) {
        const int left = corner[-1 - y],
                  start = (size - 1) * left + right + (y + 1) * bottom + size;
        for (int x = 0; x < size; x++)
            to[x] = (uint16_t)((start + x * (right - left) +
                                (uint16_t)(size - 1 - y) * corner[1 + x]) >>
                               (log2 + 1));
    }
}

static void predict_dc(const uint16_t *corner, int log2, uint16_t *restrict to)
{
    const int size = 1 << log2;
    int sum = size;
    for (int i = 1; i <= size; i++)
        sum += corner[i] + corner[-i];
    const int mean = sum >> (log2 + 1);
    for (int i = 0; i < size * size; i++)
        to[i] = (uint16_t)mean;
    if (log2 == MAX_TU_LOG2)
        return;
    to[0] = (uint16_t)((corner[-1] + 2 * mean + corner[1] + 2) >> 2);
    for (int i = 1; i < size; i++) {
        to[i] = (uint16_t)((corner[1 + i] + 3 * mean + 2) >> 2);
        to[i * size] = (uint16_t)((corner[-1 - i] + 3 * mean + 2) >> 2);
    }
}

/* Modes that look left are those that look up, with border reversed and block transposed. */
static void predict_angular(const uint16_t *corner, int log2, int bits, int mode, uint16_t *to)
{
    static const int angles[] = {0, 2, 5, 9, 13, 17, 21, 26, 32};
    static const int inverse_angles[] = {0, 4096, 1638, 910, 630, 482, 390, 315, 256};
    const bool left = mode < MODE_DIAGONAL;
    const int size = 1 << log2, along = left ? -1 : 1;
    const int turn = left ? MODE_HORIZONTAL - mode : mode - MODE_VERTICAL;
    const int angle = turn < 0 ? -angles[-turn] : angles[turn];
    uint16_t line[3 * MAX_TU_SIZE + 2], *origin = line + MAX_TU_SIZE;
    if (left)
        for (ptrdiff_t i = 0; i <= 2 * size; i++)
            origin[i] = corner[-i];
    else
        memcpy(origin, corner, (2 * size + 1) * sizeof *corner);
    origin[2 * size + 1] = 0; /* read with a weight of 0 */
    for (int i = 1; i < -(size * angle >> 5); i++)
        origin[-i] = corner[-along * ((i * inverse_angles[-turn] + 128) >> 8)];
    hevc_kernels()->angular(to, origin, size, angle, left);
    for (int i = 0; !turn && log2 < MAX_TU_LOG2 && i < size; i++)
        to[left ? i : i * size] = (uint16_t)clamp_int(
            origin[1] + ((corner[-along * (1 + i)] - *corner) >> 1), 0, (1 << bits) - 1);
}

static bool wants_smoothing(int mode, int log2)
{
    static const int least_distance[] = {7, 1, 0}; /* intraHorVerDistThres */
    return mode != MODE_DC && log2 > MIN_TU_LOG2 &&
           min_int(abs(mode - MODE_VERTICAL), abs(mode - MODE_HORIZONTAL)) >
               least_distance[log2 - 3];
}

void predict_intra(const Border *border, int mode, uint16_t *to)
{
    const int log2 = border->log2;
    const uint16_t *corner =
        (wants_smoothing(mode, log2) ? border->smooth : border->plain) + (2 << log2);
    if (mode == MODE_PLANAR)
        predict_planar(corner, log2, to);
    else if (mode == MODE_DC)
        predict_dc(corner, log2, to);
    else
        predict_angular(corner, log2, border->bits, mode, to);
}

static int mode_at(const CodedPicture *picture, int x, int y)
{
    const Unit *unit = unit_at(picture, x, y);
    return unit->kind == UNIT_INTRA ? unit->mode : MODE_DC;
}

void probable_modes(const CodedPicture *picture, int x, int y, int modes[PROBABLE_MODES])
{
    const int left = x ? mode_at(picture, x - 1, y) : MODE_DC;
    const int above = y % CTU_SIZE ? mode_at(picture, x, y - 1) : MODE_DC;
    if (left != above) {
        modes[0] = left;
        modes[1] = above;
        modes[2] = left && above ? MODE_PLANAR : left + above == MODE_DC ? MODE_VERTICAL : MODE_DC;
    } else if (left > MODE_DC) {
        modes[0] = left;
        modes[1] = 2 + (left + 29) % 32;
        modes[2] = 2 + (left - 1) % 32;
    } else {
        modes[0] = MODE_PLANAR;
        modes[1] = MODE_DC;
        modes[2] = MODE_VERTICAL;
    }
}
