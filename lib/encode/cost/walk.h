/* The view model on one row: what each source pixel adds to the squared error of a target's view.
 *
 * The walk keeps the furthest column covered so far, its limit. A pixel that does not pass the
 * limit is hidden. One that does draws its column, and the one before it too if only that lies
 * between. Two or more columns between are a hole.
 *
 * Every column has a price for being open, and a pixel's cost is the error of the columns that it
 * draws less their price. So the row's error is the sum of the costs plus a constant, and a change
 * of levels is felt only until the limit is again what it was.
 *
 * Pixels and columns are counted along the walk. */
#pragma once

#include "base/number.h"
#include "encode/cost/scene.h"

enum {
    ERROR_UNIT = 16,      /* costs count squared luma levels of 8 bits in these parts */
    NOWHERE = -(1 << 24), /* the place of a pixel that only pads the picture */
    ROUNDING = 1,     /* in quarters; a half rounds back along the walk, so objects do not grow */
    WALK_MARGIN = 16, /* entries that may be read before and after each array */
    WIDEST_STRETCH = 128,
    MOST_FILL_ERROR = 1 << 20,
};

/* A target column in one word. Drawn with luma T, its error is (share * T - aim) / FULL_SHARE. */
enum { SHARE_BITS = 5, PRICE_BITS = 14, AIM_SHIFT = SHARE_BITS + PRICE_BITS, PRICE_STEP = 4 };

static inline int32_t column_word(int share, int aim, int price)
{
    const int steps = min_int((price + PRICE_STEP / 2) / PRICE_STEP, (1 << PRICE_BITS) - 1);
    return aim * (1 << AIM_SHIFT) + (steps << SHARE_BITS) + share;
}

static inline int price_steps(int32_t word)
{
    return word >> SHARE_BITS & ((1 << PRICE_BITS) - 1);
}

/* Sums over the first bare columns, those that the other view leaves open, of the reference's luma
 * and its square. They give the error of filling a hole with one value. */
typedef struct {
    uint32_t luma, square;
} BareSums;

/* How far the walk has come. */
typedef struct {
    int limit;
    int thickness; /* the columns from the end of the last hole to the limit, up to THICK */
} Front;

enum { THICK = 24, THICKNESS_BITS = 8 };

static inline int32_t front_word(Front front)
{
    return front.limit * (1 << THICKNESS_BITS) + front.thickness;
}

static inline Front front_of(int32_t word)
{
    return (Front){word >> THICKNESS_BITS, word & ((1 << THICKNESS_BITS) - 1)};
}

/* One row of one target. */
typedef struct {
    const ShiftLine *line;
    int fraction;           /* the line's, for this row */
    int width;              /* of the picture, and so of the target */
    int length;             /* of the walk, with the padding */
    const int32_t *place;   /* 4 * x + ROUNDING, or NOWHERE */
    const uint32_t *phases; /* byte k is the luma shown if the place reached is k modulo 4 */
    const int32_t *words;
    const uint16_t *bare;  /* how many bare columns lie before each */
    const BareSums *sums;  /* by that count */
    uint16_t *levels;      /* the working depth, in the picture's order */
    int32_t *front, *cost; /* after each pixel, and of each */
} Walk;

/* Where a pixel lands, in quarter columns. */
static inline int quarter_of(const Walk *walk, int x, int level)
{
    return level < walk->line->least
               ? NOWHERE
               : walk->place[x] + line_reach(walk->line, walk->fraction, level);
}

/* Columns outside the picture show nothing. One beyond its end is needed to tell a hole there. */
static inline int column_of(const Walk *walk, int quarter)
{
    return clamp_int(quarter >> 2, -1, walk->width + 1);
}

static inline int luma_of(const Walk *walk, int x, int quarter)
{
    return (int)(walk->phases[x] >> 8 * (quarter & 3) & 255);
}

/* A hole before pixel x is filled from its far side. */
static inline int fill_of(const Walk *walk, int x)
{
    return luma_of(walk, x - 1, 1);
}

static inline int fill_cost(const Walk *walk, int x, int limit, int column)
{
    const BareSums from = walk->sums[walk->bare[limit + 1]], to = walk->sums[walk->bare[column]];
    const uint32_t count = walk->bare[column] - walk->bare[limit + 1];
    const uint32_t fill = (uint32_t)fill_of(walk, x);
    const uint32_t error =
        count * fill * fill - 2 * fill * (to.luma - from.luma) + (to.square - from.square);
    return ERROR_UNIT * (int)(error < MOST_FILL_ERROR ? error : MOST_FILL_ERROR);
}

/* A drawn row has, for each column, the luma and these marks. An open column has the complement of
 * its fill, which is below 0. */
enum {
    LUMA_MASK = 255,
    BEHIND = 1 << 8, /* drawn by a pixel that the walk takes for hidden */
    DOUBT_SHIFT = 9, /* how little it is trusted, in eighths */
};

typedef struct {
    int16_t *shown;
    int limit, last; /* `last` is the column of the pixel before */
} Drawing;

/* The background just before a hole often has a trace of the object that made it. */
static inline void doubt_rim(int16_t *shown, int rim)
{
    static const int doubts[] = {8, 7, 5, 4, 3, 1};
    for (int i = 0; i < min_int(COUNT(doubts), rim + 1) && shown[rim - i] >= 0; i++)
        shown[rim - i] =
            (int16_t)((shown[rim - i] & (LUMA_MASK | BEHIND)) | doubts[i] << DOUBT_SHIFT);
}

/* Draws pixels [first, end) as a renderer would. That differs from the walk in one way: an object
 * that is thinner than its own shift leaves a hole in which later pixels show. */
static inline void draw_pixels(const Walk *walk, int first, int end, Drawing *drawing)
{
    int16_t *shown = drawing->shown;
    int limit = drawing->limit, last = drawing->last;
    for (int x = first, column; x < end; x++, last = column) {
        const int level = walk->levels[walk->line->mirrored ? walk->length - 1 - x : x];
        const int quarter = quarter_of(walk, x, level);
        column = column_of(walk, quarter);
        if (column > limit) {
            if (column == limit + 2)
                shown[++limit] = (int16_t)luma_of(walk, x - 1, quarter);
            else if (column > limit + 2)
                doubt_rim(shown, limit);
            while (++limit < column)
                shown[limit] = (int16_t)~fill_of(walk, x);
            shown[column] = (int16_t)luma_of(walk, x, quarter);
        } else if (column >= 0 && shown[column] < 0) {
            if (column == last + 2 && shown[column - 1] < 0)
                shown[column - 1] = (int16_t)(luma_of(walk, x - 1, quarter) | BEHIND);
            shown[column] = (int16_t)(luma_of(walk, x, quarter) | BEHIND);
        }
    }
    drawing->limit = limit;
    drawing->last = last;
}

/* New levels for part of a row. Its x and width are multiples of 4. */
typedef struct {
    const uint16_t *levels;
    int x, width;
} Stretch;

/* The same for some rows of a block. */
typedef struct {
    const uint16_t *levels;
    int stride;
    int x, y, width, height;
    int step; /* from one row that counts to the next */
} Patch;
