#include "encode/hevc/residual.h"

#include <string.h>

#include "base/number.h"

enum { SUB_BLOCKS = MAX_TU_SIZE / 4 /* a side */ };

typedef struct {
    uint8_t x, y;
} Place;

/* ScanOrder of 6.5.3 to 6.5.5, by scan and by the logarithm of the side, and its inverse. */
static Place scans[3][4][SUB_BLOCKS * SUB_BLOCKS];
static uint8_t scan_index[3][4][SUB_BLOCKS][SUB_BLOCKS];

__attribute__((constructor)) static void tabulate_scans(void)
{
    for (int log2 = 0; log2 < 4; log2++) {
        const int side = 1 << log2;
        for (int sum = 0, i = 0; sum < 2 * side; sum++)
            for (int x = 0; x <= sum; x++)
                if (x < side && sum - x < side)
                    scans[SCAN_DIAGONAL][log2][i++] = (Place){(uint8_t)x, (uint8_t)(sum - x)};
        for (int i = 0; i < side * side; i++) {
            const uint8_t fast = (uint8_t)(i % side), slow = (uint8_t)(i / side);
            scans[SCAN_HORIZONTAL][log2][i] = (Place){fast, slow};
            scans[SCAN_VERTICAL][log2][i] = (Place){slow, fast};
            for (int scan = 0; scan < 3; scan++)
                scan_index[scan][log2][scans[scan][log2][i].y][scans[scan][log2][i].x] = (uint8_t)i;
        }
    }
}

Scan intra_scan(int mode, int log2)
{
    if (log2 > 3)
        return SCAN_DIAGONAL;
    return mode >= 6 && mode <= 14    ? SCAN_VERTICAL
           : mode >= 22 && mode <= 30 ? SCAN_HORIZONTAL
                                      : SCAN_DIAGONAL;
}

static int last_prefix(int position)
{
    if (position < 4)
        return position;
    const int top = 31 - __builtin_clz(position);
    return 2 * top + (position >> (top - 1) & 1);
}

static void code_last_position(Coder *coder, const Coefficients *block, int x, int y)
{
    const int log2 = block->log2, offset = 3 * (log2 - 2) + ((log2 - 1) >> 2),
              shift = (log2 + 1) >> 2;
    const bool swapped = block->scan == SCAN_VERTICAL;
    const int position[2] = {swapped ? y : x, swapped ? x : y};
    for (int axis = 0; axis < 2; axis++) { /* last_sig_coeff_x_prefix, and y */
        const int prefix = last_prefix(position[axis]),
                  first = (axis ? CTX_LAST_Y : CTX_LAST_X) + offset;
        for (int i = 0; i <= min_int(prefix, 2 * log2 - 2); i++)
            code_bin(coder, first + (i >> shift), i < prefix);
    }
    for (int axis = 0; axis < 2; axis++) /* last_sig_coeff_x_suffix, and y */
        if (position[axis] > 3)
            code_bypass(coder, last_prefix(position[axis]) / 2 - 1, position[axis]);
}

/* sigCtx of 9.3.4.2.5 within a sub-block, by which of those to its right (1) and below (2) are
 * coded. The last pattern is for a unit of 4x4. */
static const uint8_t significance[5][4][4] = {
    {{2, 1, 1, 0}, {1, 1, 0, 0}, {1, 0, 0, 0}, {0, 0, 0, 0}},
    {{2, 2, 2, 2}, {1, 1, 1, 1}, {0, 0, 0, 0}, {0, 0, 0, 0}},
    {{2, 1, 0, 0}, {2, 1, 0, 0}, {2, 1, 0, 0}, {2, 1, 0, 0}},
    {{2, 2, 2, 2}, {2, 2, 2, 2}, {2, 2, 2, 2}, {2, 2, 2, 2}},
    {{0, 1, 4, 5}, {2, 3, 4, 5}, {6, 6, 8, 8}, {7, 7, 8, 8}},
};

typedef struct {
    const int16_t *at;
    int index;      /* in the scan */
    int neighbours; /* as in `significance` */
    int count;
    int values[16]; /* those that are not 0, in the order of coding */
} SubBlock;

/* sig_coeff_flag, from this place in the scan downwards. */
static void code_significance(Coder *coder, const Coefficients *block, SubBlock *sub, int from)
{
    const int log2 = block->log2;
    const int first = log2 == 2 ? 0
                                : (sub->index ? 3 : 0) + (log2 > 3                       ? 21
                                                          : block->scan == SCAN_DIAGONAL ? 9
                                                                                         : 15);
    const uint8_t(*pattern)[4] = significance[log2 == 2 ? 4 : sub->neighbours];
    for (int n = from; n >= 0; n--) {
        const Place place = scans[block->scan][2][n];
        const int value = sub->at[place.y * block->stride + place.x];
        if (n)
            code_bin(coder, CTX_SIGNIFICANT + first + pattern[place.y][place.x], value);
        else if (!sub->index)
            code_bin(coder, CTX_SIGNIFICANT, value);
        else if (sub->count)
            code_bin(coder, CTX_SIGNIFICANT + first + pattern[0][0], value);
        if (value)
            sub->values[sub->count++] = value;
    }
}

/* coeff_abs_level_remaining (9.3.3.11) */
static void code_remaining(Coder *coder, int value, int rice)
{
    if (value < 4 << rice) {
        code_bypass(coder, (value >> rice) + 1, ~1U);
        code_bypass(coder, rice, value);
    } else {
        code_bypass(coder, 4, 15);
        code_exp_golomb(coder, rice + 1, value - (4 << rice));
    }
}

/* The magnitudes and signs. `large` tells whether the last sub-block flagged one above 1. */
static void code_values(Coder *coder, const SubBlock *sub, bool *large)
{
    enum { FLAGGED = 8 };
    const int set = (sub->index ? 2 : 0) + *large;
    int first_large = -1;
    for (int i = 0; i < min_int(sub->count, FLAGGED); i++) { /* coeff_abs_level_greater1_flag */
        const bool above = abs(sub->values[i]) > 1;
        code_bin(coder, CTX_GREATER1 + 4 * set + (first_large < 0 ? min_int(i + 1, 3) : 0), above);
        if (above && first_large < 0)
            first_large = i;
    }
    *large = first_large >= 0;
    if (*large) /* coeff_abs_level_greater2_flag */
        code_bin(coder, CTX_GREATER2 + set, abs(sub->values[first_large]) > 2);
    for (int i = 0; i < sub->count; i++) /* coeff_sign_flag */
        code_bypass(coder, 1, sub->values[i] < 0);
    for (int i = 0, rice = 0; i < sub->count; i++) {
        const int size = abs(sub->values[i]), base = i >= FLAGGED ? 1 : i == first_large ? 3 : 2;
        if (size < base)
            continue;
        code_remaining(coder, size - base, rice);
        rice += rice < 4 && size > 3 << rice;
    }
}

static bool any_in_sub_block(const int16_t *at, int stride)
{
    uint64_t any = 0, row;
    for (int y = 0; y < 4; y++) {
        memcpy(&row, at + y * stride, sizeof row);
        any |= row;
    }
    return any;
}

/* Codes the position of the last coefficient, which is in this sub-block, and returns its place. */
static int code_last(Coder *coder, const Coefficients *block, Place origin, SubBlock *sub)
{
    const Place *order = scans[block->scan][2];
    int n = 15;
    while (n && !sub->at[order[n].y * block->stride + order[n].x])
        n--;
    code_last_position(coder, block, 4 * origin.x + order[n].x, 4 * origin.y + order[n].y);
    sub->values[sub->count++] = sub->at[order[n].y * block->stride + order[n].x];
    return n;
}

void code_residual(Coder *coder, const Coefficients *block)
{
    const int log2 = block->log2 - 2;
    unsigned coded[SUB_BLOCKS + 1] = {0}; /* a bit for each sub-block of a row */
    int last = 0;
    for (int y = 0; 4 * y < block->extent.rows; y++)
        for (int x = 0; 4 * x < block->extent.columns; x++)
            if (any_in_sub_block(block->at + 4 * (y * block->stride + x), block->stride)) {
                coded[y] |= 1U << x;
                last = max_int(last, scan_index[block->scan][log2][y][x]);
            }
    bool large = false;
    for (int i = last; i >= 0; i--) {
        const Place origin = scans[block->scan][log2][i];
        const bool any = coded[origin.y] >> origin.x & 1;
        SubBlock sub;
        sub.at = block->at + 4 * (origin.y * block->stride + origin.x);
        sub.index = i;
        sub.neighbours = (int)((coded[origin.y] >> (origin.x + 1) & 1) +
                               2 * (coded[origin.y + 1] >> origin.x & 1));
        sub.count = 0;
        if (i && i < last) /* coded_sub_block_flag */
            code_bin(coder, CTX_SUB_BLOCK + (sub.neighbours > 0), any);
        if (any || !i)
            code_significance(coder, block, &sub,
                              i == last ? code_last(coder, block, origin, &sub) - 1 : 15);
        if (any)
            code_values(coder, &sub, &large);
    }
}
