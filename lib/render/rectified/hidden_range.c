#include "render/rectified/hidden_range.h"

#include "base/number.h"

/* Pixels are counted in the order in which they are drawn. */
typedef struct {
    const Warp *warp;
    int width;
    int *codes;  /* with a 0 before and after */
    int *latest; /* for each column, the last pixel that surely draws it */
} Row;

static int source_of(const Row *row, int i)
{
    return row->warp->direction > 0 ? i : row->width - 1 - i;
}

static int column_at(const Row *row, int i, int code)
{
    return source_of(row, i) + warp_offset(row->warp, code);
}

static int nearest_around(const Row *row, int i)
{
    return max_int(row->codes[i], max_int(row->codes[i - 1], row->codes[i + 1]));
}

/* A pixel beside an object may move with it, depending on the texture. */
static bool is_sure(const Row *row, int i)
{
    return row->codes[i] && nearest_around(row, i) <= row->codes[i] + EDGE_QUARTERS;
}

static void note_sure_pixels(Row *row)
{
    const int direction = row->warp->direction;
    for (int i = 0; i < row->width; i++) {
        if (!is_sure(row, i))
            continue;
        const int column = column_at(row, i, row->codes[i]);
        if (i && is_sure(row, i - 1) &&
            column == column_at(row, i - 1, row->codes[i - 1]) + 2 * direction)
            row->latest[clamp_int(column - direction, -1, row->width)] = i - 1;
        row->latest[clamp_int(column, -1, row->width)] = i;
    }
}

/* Closing a gap, the pixel or the next one may also draw a column beside the pixel's own. */
static bool is_covered(const Row *row, int i, int code)
{
    const int column = column_at(row, i, code);
    for (int c = max_int(column - 1, 0); c <= min_int(column + 1, row->width - 1); c++)
        if (row->latest[c] <= i + 1)
            return false;
    return true;
}

/* The codes around its own that shelter a pixel. They must take in a nearer neighbour's. */
static Range covering_codes(const Row *row, int i)
{
    int low = row->codes[i], high = low;
    if (!low || !is_covered(row, i, low))
        return (Range){1, 0};
    while (low > 1 && is_covered(row, i, low - 1))
        low--;
    while (high < row->warp->top_code && is_covered(row, i, high + 1))
        high++;
    return high < nearest_around(row, i) ? (Range){1, 0} : (Range){(uint16_t)low, (uint16_t)high};
}

/* The lowest level with at least this code, or the number of levels. */
static int level_reaching(const Warp *warp, const Geometry *geometry, int code)
{
    int low = 0, high = level_count(geometry);
    while (low < high) {
        const int middle = (low + high) / 2;
        if (warp->code[middle] < code)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void hidden_ranges_of_row(const Warp *warp, const Geometry *geometry, const uint16_t *levels,
                          int width, Range *free_levels)
{
    int *memory = allocate(2 * ((size_t)width + 2), sizeof *memory);
    Row row = {warp, width, memory + 1, memory + width + 3};
    for (int i = 0; i < width; i++)
        row.codes[i] = warp->code[levels[source_of(&row, i)]];
    note_sure_pixels(&row);
    const Range any = {1, UINT16_MAX};
    Range before = any, here = covering_codes(&row, 0);
    for (int i = 0; i < width; i++) { /* a neighbour may take the pixel's code if that is nearer */
        const Range after = i + 1 < width ? covering_codes(&row, i + 1) : any;
        const int high = min_int(here.high, min_int(before.high, after.high));
        Range *range = &free_levels[source_of(&row, i)];
        *range =
            !high ? (Range){1, 0}
                  : (Range){(uint16_t)max_int(range->low, level_reaching(warp, geometry, here.low)),
                            (uint16_t)min_int(range->high,
                                              level_reaching(warp, geometry, high + 1) - 1)};
        before = here;
        here = after;
    }
    free(memory);
}
