#include "convert/inspect.h"

#include <math.h>

#include "base/number.h"

static int row_step(int height)
{
    return max_int(1, height / 64);
}

/* Of chroma, on a scale of 8 bits. */
typedef struct {
    double count, sum[2], squares;
} Moments;

static void add_moments(Moments *moments, double u, double v)
{
    *moments = (Moments){moments->count + 1,
                         {moments->sum[0] + u, moments->sum[1] + v},
                         moments->squares + u * u + v * v};
}

static double scatter_of(const Moments *moments)
{
    return moments->squares -
           (pow(moments->sum[0], 2) + pow(moments->sum[1], 2)) / fmax(moments->count, 1);
}

/* Chroma that is the same everywhere is blank, whatever its value. In a colour map it is strong, or
 * else follows from the luma. */
const char *colour_kind(const Picture *picture)
{
    const Shape shape = picture->shape;
    if (shape.chroma == CHROMA_400)
        return NULL;
    const int deeper = shape.bits - 8;
    uint16_t *rows[3],
        *memory = allocate_rows((uint16_t **[]){&rows[0], &rows[1], &rows[2]}, 3, shape.width);
    Moments all = {0}, by_luma[64] = {0};
    for (int y = 0; y < plane_height(shape, 1); y += row_step(plane_height(shape, 1))) {
        for (int plane = 0; plane < 3; plane++)
            picture_get_row(picture, plane, plane ? y : y << plane_shift_y(shape, 1), rows[plane]);
        for (int x = 0; x < plane_width(shape, 1); x++) {
            const int u = (rows[1][x] >> deeper) - 128, v = (rows[2][x] >> deeper) - 128;
            add_moments(&all, u, v);
            add_moments(&by_luma[rows[0][x << plane_shift_x(shape, 1)] >> deeper >> 2 & 63], u, v);
        }
    }
    free(memory);
    double unexplained = 0;
    for (int i = 0; i < COUNT(by_luma); i++)
        unexplained += scatter_of(&by_luma[i]);
    const double strength = sqrt(all.squares / all.count);
    if (scatter_of(&all) < 4 * all.count)
        return NULL;
    return strength > 50 || (strength > 20 && unexplained < 0.08 * scatter_of(&all))
               ? "looks like colour-mapped depth, which cannot be read back as levels; export it "
                 "as grey"
               : "is in colour, and looks like texture given in depth's place";
}

/* How many of the luma samples looked at lie in low..high, as a part of them. */
static double share_within(const Picture *picture, int low, int high)
{
    const Shape shape = picture->shape;
    uint16_t *row = allocate(shape.width, sizeof *row);
    int within = 0, all = 0;
    for (int y = 0; y < shape.height; y += row_step(shape.height), all += shape.width) {
        picture_get_row(picture, 0, y, row);
        for (int x = 0; x < shape.width; x++)
            within += row[x] >= low && row[x] <= high;
    }
    free(row);
    return (double)within / all;
}

bool exceeds_limited_range(const Picture *picture)
{
    const int deeper = picture->shape.bits - 8;
    return share_within(picture, 10 << deeper, 241 << deeper) < 0.995;
}

bool looks_like_distances(const Picture *picture)
{
    return picture->shape.bits == 16 && share_within(picture, 16384, UINT16_MAX - 1) < 0.02 &&
           share_within(picture, 1, 99) < 0.004 &&
           share_within(picture, 100, 16383) > 10 * share_within(picture, 16384, UINT16_MAX - 1);
}

bool may_be_distances(const Picture *picture)
{
    return picture->shape.bits == 16 && share_within(picture, 0, 0) > 0.002 &&
           share_within(picture, 1, 999) < 0.001 && share_within(picture, 1000, 59999) > 0.2 &&
           share_within(picture, 60000, UINT16_MAX - 1) < 0.0005;
}

bool looks_byte_swapped(const Picture *picture)
{
    enum { FEWEST_PAIRS = 200 };
    const Shape shape = picture->shape;
    int pairs = 0, jumps[2] = {0}, low_changes = 0;
    for (int y = 1; shape.bits == 16 && y < shape.height; y += row_step(shape.height)) {
        const uint8_t *row = picture_row(picture, 0, y), *above = picture_row(picture, 0, y - 1);
        for (int i = 2; i < 2 * shape.width; i++) {
            const int a = wide_sample(row, i / 2),
                      b = i % 2 ? wide_sample(above, i / 2) : wide_sample(row, i / 2 - 1);
            if (!a || !b)
                continue;
            pairs++;
            jumps[0] += abs(a - b) >= 256;
            jumps[1] += abs(__builtin_bswap16((uint16_t)a) - __builtin_bswap16((uint16_t)b)) >= 256;
            low_changes += (a ^ b) & 255 ? 1 : 0;
        }
    }
    return pairs >= FEWEST_PAIRS && low_changes && jumps[0] > pairs / 10 && jumps[0] > 4 * jumps[1];
}

bool is_blank(const Picture *picture)
{
    return share_within(picture, 1, UINT16_MAX - 1) == 0;
}
