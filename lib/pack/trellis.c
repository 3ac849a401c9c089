#include "pack/trellis.h"

#include <string.h>

/* A cost counts eighths of a bit, and below them has room for the path that it belongs to. */
enum { PATHS = MOST_CHOICES, BIT = 8 * PATHS, DEAREST = 100 * BIT };

/* Differences from -TABLED to TABLED - 1 have their costs in a table. */
enum { TABLED = 16 };

typedef int16_t Cost;

/* Even and odd differences lie apart, so that the codes of a pixel, which have holes between them,
 * find their costs side by side. */
typedef struct {
    Cost costs[2 * TABLED + MOST_CHOICES];
} CostTable;

/* The codes that a pixel can take, each with the best path that ends in it. */
typedef struct {
    Sample samples[MOST_CHOICES];
    Cost paths[MOST_CHOICES]; /* the cost, and which of the pixel before it comes from */
    int count;
} Column;

struct Trellis {
    Cost bin_costs[2][256];
    Cost charges[LONGEST_RUN + 1];
    CostTable *tables; /* by context, from the lowest below 0 */
    int contexts;
    bool plain;
    bool *stale;     /* by context */
    int16_t *listed; /* those that are */
    int listed_count;
    bool due;        /* the tables are renewed after every second row */
    Column *columns; /* with two before the row, for its border */
    uint8_t *picks;
};

Trellis *trellis_new(const Ffv1Slice *slice, const Codebook *book)
{
    Trellis *trellis = allocate(1, sizeof *trellis);
    for (int state = 1; state < 256; state++) {
        trellis->bin_costs[1][state] = (Cost)(PATHS * lround(-8 * log2(state / 256.0)));
        trellis->bin_costs[0][256 - state] = trellis->bin_costs[1][state];
    }
    /* A change of code takes a bit and a half, and counts less the further down it comes. */
    for (int length = 0; length <= LONGEST_RUN; length++)
        trellis->charges[length] = (Cost)(PATHS * lround(1.5 * 8 * pow(0.8, length)));
    trellis->plain = book->plain;
    trellis->contexts = slice->parameters->contexts.count;
    trellis->tables = allocate(2 * (size_t)trellis->contexts, sizeof(CostTable));
    trellis->stale = allocate(trellis->contexts, sizeof(bool));
    trellis->listed = allocate((size_t)trellis->contexts + 1, sizeof(int16_t));
    trellis->columns = allocate((size_t)slice->rows.width + 2, sizeof(Column));
    trellis->picks = allocate(slice->rows.width, 1);
    return trellis;
}

void trellis_free(Trellis *trellis)
{
    if (!trellis)
        return;
    release(trellis->tables);
    release(trellis->stale);
    release(trellis->listed);
    release(trellis->columns);
    release(trellis->picks);
    release(trellis);
}

static inline __attribute__((always_inline)) int cost_of(const Trellis *trellis,
                                                         const uint8_t *states, int residual)
{
    int cost = 0;
#define ADD_COST(index, bin) cost += trellis->bin_costs[bin][states[index]]
    FOR_EACH_BIN(residual, true, ADD_COST);
#undef ADD_COST
    return cost;
}

static inline int place_in_table(int difference)
{
    return (difference & 1) * TABLED + ((difference + TABLED) >> 1);
}

/* Unrolled, so that the residuals share the sums of the bins that they share. */
static void fill_tables(Trellis *trellis, const Ffv1Slice *slice, int context)
{
    Cost costs[2 * TABLED + 1];
#pragma GCC unroll 33
    for (int residual = -TABLED; residual <= TABLED; residual++)
        costs[TABLED + residual] = (Cost)cost_of(trellis, slice->states[context], residual);
    CostTable *middle = trellis->tables + trellis->contexts;
#pragma GCC unroll 32
    for (int difference = -TABLED; difference < TABLED; difference++) {
        middle[-context].costs[place_in_table(difference)] = costs[TABLED - difference];
        middle[context].costs[place_in_table(difference)] = costs[TABLED + difference];
    }
}

void trellis_restart(Trellis *trellis, const Ffv1Slice *slice)
{
    for (int context = 0; context < trellis->contexts; context++)
        fill_tables(trellis, slice, context);
}

void trellis_follow(Trellis *trellis, const Ffv1Slice *slice)
{
    int count = trellis->listed_count;
    for (int x = 0; x < slice->rows.width; x++) {
        const int16_t context = slice->rows.contexts[x];
        trellis->listed[count] = context;
        count += !trellis->stale[context];
        trellis->stale[context] = true;
    }
    trellis->due = !trellis->due;
    trellis->listed_count = trellis->due ? 0 : count;
    for (int i = 0; trellis->due && i < count; i++) {
        trellis->stale[trellis->listed[i]] = false;
        fill_tables(trellis, slice, trellis->listed[i]);
    }
}

static inline void offer_hole(Column *column, const Codebook *book, int neighbour)
{
    const Sample sample = (Sample)hole_beside(book, (uint16_t)neighbour);
    for (int i = 0; i < column->count; i++)
        if (column->samples[i] == sample)
            return;
    if (column->count < MOST_CHOICES)
        column->samples[column->count++] = sample;
}

/* A hole may follow its neighbours, and the paths that are not far behind. `next` is the pixel to
 * its right. */
static inline void offer_holes(Column *column, const CodeLookup *lookup, const Sample *above,
                               Allowed next)
{
    column->count = 0;
    offer_hole(column, lookup->book, above[0]);
    offer_hole(column, lookup->book, above[1]);
    if (next.count)
        offer_hole(column, lookup->book, lookup->samples[next.first + next.count / 2]);
    const Column *last = column - 1;
    int least = INT16_MAX;
    for (int i = 0; i < last->count; i++)
        least = min_int(least, last->paths[i]);
    for (int i = 0; i < last->count; i++)
        if (last->paths[i] <= least + 6 * BIT)
            offer_hole(column, lookup->book, last->samples[i]);
}

/* What each of a column's codes costs in a context, after a prediction. Beyond the table, twice the
 * difference is taken to cost two bits more. Plain codes lie too far apart for that. */
static inline const Cost *costs_of(Trellis *trellis, const Ffv1Slice *slice, const Column *column,
                                   bool paired, int context, int prediction, Cost *spare)
{
    const CostTable *table = &trellis->tables[trellis->contexts + context];
    const int first = column->samples[0] - prediction;
    if (paired && (unsigned)(first + TABLED) < 2U * (TABLED + 1 - column->count))
        return table->costs + place_in_table(first);
    for (int j = 0; j < column->count; j++) {
        const int difference = column->samples[j] - prediction;
        const int tabled = clamp_int(difference & ~1, -TABLED, TABLED - 2) | (difference & 1);
        const int doublings =
            __builtin_clz(TABLED - 1) - __builtin_clz(abs(difference) | (TABLED - 1));
        spare[j] =
            (Cost)(trellis->plain ? min_int(DEAREST, cost_of(trellis, slice->states[abs(context)],
                                                             residual_of(difference, context, 16)))
                                  : table->costs[place_in_table(tabled)] + doublings * 2 * BIT);
    }
    return spare;
}

/* Extends the paths by one pixel. Their costs count from the first, and so stay small. */
static inline void extend(Trellis *trellis, const Ffv1Slice *slice, int x, bool paired,
                          uint64_t run_lengths)
{
    const ContextTables *contexts = &slice->parameters->contexts;
    Column *column = trellis->columns + 2 + x;
    const Column *last = column - 1;
    const int top = slice->rows.above[x], corner = slice->rows.above[x - 1];
    const int from_above = context_from_above(contexts, &slice->rows, x);
    Cost paths[MOST_CHOICES], spare[MOST_CHOICES] = {0};
    for (int j = 0; j < MOST_CHOICES; j++)
        paths[j] = INT16_MAX;
    for (int i = 0; i < last->count; i++) {
        const int left = last->samples[i], second = last[-1].samples[last->paths[i] & (PATHS - 1)];
        const Cost *costs = costs_of(trellis, slice, column, paired,
                                     from_above + context_from_left(contexts, second, left, corner),
                                     median_prediction(left, top, corner), spare);
        const Cost so_far = (Cost)((last->paths[i] & -PATHS) - (last->paths[0] & -PATHS) +
                                   trellis->charges[run_lengths >> 8 * i & LONGEST_RUN] + i);
#pragma GCC unroll 1
        for (int j = 0; j < MOST_CHOICES; j++) {
            const Cost cost = (Cost)(so_far + costs[j]);
            paths[j] = (Cost)(cost < paths[j] ? cost : paths[j]);
        }
    }
    memcpy(column->paths, paths, sizeof paths);
}

const uint8_t *trellis_cheapest(Trellis *trellis, Ffv1Slice *slice, const CodeLookup *lookup,
                                const CodeRanges *ranges, int y)
{
    const int width = ranges->width, holes = lookup->book->holes;
    const Allowed *allowed = ranges->allowed + (size_t)y * width;
    const uint64_t *run_lengths =
        ranges->run_lengths ? ranges->run_lengths + (size_t)y * width : NULL;
    Column *columns = trellis->columns + 2;
    columns[-1] = (Column){{slice->rows.row[-1]}, {0}, 1};
    uint64_t last_run_lengths = 0;
    for (int x = 0; x < width; x++) {
        Column *column = &columns[x];
        const Allowed codes = allowed[x];
        column->count = codes.count;
        memcpy(column->samples, lookup->samples + codes.first, sizeof column->samples);
        if (!codes.count)
            offer_holes(column, lookup, slice->rows.above + x, allowed[x + (x + 1 < width)]);
        if (column->count == 1 && column[-1].count == 1)
            column->paths[0] = 0;
        else
            extend(trellis, slice, x, codes.count && codes.first + codes.count <= holes,
                   last_run_lengths);
        last_run_lengths = run_lengths && codes.count ? run_lengths[x] : 0;
    }
    int best = 0, least = INT32_MAX;
    for (int j = 0; j < columns[width - 1].count; j++) {
        const int cost =
            columns[width - 1].paths[j] + trellis->charges[last_run_lengths >> 8 * j & LONGEST_RUN];
        best = cost < least ? j : best;
        least = min_int(least, cost);
    }
    for (int x = width - 1; x >= 0; x--) {
        slice->rows.row[x] = columns[x].samples[best];
        trellis->picks[x] = (uint8_t)best;
        best = columns[x].paths[best] & (PATHS - 1);
    }
    return trellis->picks;
}

const uint8_t *trellis_nearest(Trellis *trellis, Ffv1Slice *slice, const CodeLookup *lookup,
                               const CodeRanges *ranges, int y)
{
    const Allowed *allowed = ranges->allowed + (size_t)y * ranges->width;
    const Sample *above = slice->rows.above;
    const uint16_t *samples = lookup->samples;
    const int width = ranges->width, holes = lookup->book->holes, last_hole = 2 * holes - 2;
    Sample *restrict row = slice->rows.row;
    uint8_t *restrict picks = trellis->picks;
    for (int x = 0, left = row[-1]; x < width; row[x++] = (Sample)left) {
        const int first = allowed[x].first, count = allowed[x].count;
        const int prediction = (uint16_t)median_prediction(left, above[x], above[x - 1]);
        const int valid = count > 0, paired = (first < holes) & (holes > 1);
        const int low = samples[first] & -valid;
        const int high = (samples[first + count - valid] & -valid) | (last_hole & (valid - 1));
        const int sample = clamp_int((prediction & (valid - 2)) | (paired & valid), low, high);
        picks[x] = (uint8_t)((sample - low) >> paired);
        left = (Sample)sample;
    }
    return picks;
}
