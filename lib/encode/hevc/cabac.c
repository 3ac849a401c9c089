#include "encode/hevc/cabac.h"

#include <math.h>

#include "base/number.h"

/* initValue, from the tables of 9.3.2.2. */
/* clang-format off */
static const uint8_t initial_values[3][CONTEXT_COUNT] = {
    [SLICE_I] = {
        [CTX_SPLIT_CU] = 139, 141, 157,
        [CTX_BYPASS] = 154,
        [CTX_PART_MODE] = 184,
        [CTX_PROBABLE_MODE] = 184,
        [CTX_CHROMA_MODE] = 63,
        [CTX_SPLIT_TRANSFORM] = 153, 138, 138,
        [CTX_CBF_LUMA] = 111, 141,
        [CTX_CBF_CHROMA] = 94,
        [CTX_TRANSFORM_SKIP] = 139,
        [CTX_LAST_X] = 110, 110, 124, 125, 140, 153, 125, 127, 140, 109, 111, 143, 127, 111, 79,
        [CTX_LAST_Y] = 110, 110, 124, 125, 140, 153, 125, 127, 140, 109, 111, 143, 127, 111, 79,
        [CTX_SUB_BLOCK] = 91, 171,
        [CTX_SIGNIFICANT] = 111, 111, 125, 110, 110, 94, 124, 108, 124,
            107, 125, 141, 179, 153, 125, 107, 125, 141, 179, 153, 125,
            107, 125, 141, 179, 153, 125,
        [CTX_GREATER1] = 140, 92, 137, 138, 140, 152, 138, 139,
            153, 74, 149, 92, 139, 107, 122, 152,
        [CTX_GREATER2] = 138, 153, 136, 167,
    },
    [SLICE_P] = {
        [CTX_SPLIT_CU] = 107, 139, 126,
        [CTX_BYPASS] = 154,
        [CTX_SKIP] = 197, 185, 201,
        [CTX_PRED_MODE] = 149,
        [CTX_PART_MODE] = 154, 139, 154, 154,
        [CTX_PROBABLE_MODE] = 154,
        [CTX_CHROMA_MODE] = 152,
        [CTX_ROOT_CBF] = 79,
        [CTX_MERGE_FLAG] = 110,
        [CTX_MERGE_INDEX] = 122,
        [CTX_PREDICTOR] = 168,
        [CTX_MVD] = 140, 198,
        [CTX_SPLIT_TRANSFORM] = 124, 138, 94,
        [CTX_CBF_LUMA] = 153, 111,
        [CTX_CBF_CHROMA] = 149,
        [CTX_TRANSFORM_SKIP] = 139,
        [CTX_LAST_X] = 125, 110, 94, 110, 95, 79, 125, 111, 110, 78, 110, 111, 111, 95, 94,
        [CTX_LAST_Y] = 125, 110, 94, 110, 95, 79, 125, 111, 110, 78, 110, 111, 111, 95, 94,
        [CTX_SUB_BLOCK] = 121, 140,
        [CTX_SIGNIFICANT] = 155, 154, 139, 153, 139, 123, 123, 63, 153,
            166, 183, 140, 136, 153, 154, 166, 183, 140, 136, 153, 154,
            166, 183, 140, 136, 153, 154,
        [CTX_GREATER1] = 154, 196, 196, 167, 154, 152, 167, 182,
            182, 134, 149, 136, 153, 121, 136, 137,
        [CTX_GREATER2] = 107, 167, 91, 122,
    },
    [SLICE_B] = {
        [CTX_SPLIT_CU] = 107, 139, 126,
        [CTX_BYPASS] = 154,
        [CTX_SKIP] = 197, 185, 201,
        [CTX_PRED_MODE] = 134,
        [CTX_PART_MODE] = 154, 139, 154, 154,
        [CTX_PROBABLE_MODE] = 183,
        [CTX_CHROMA_MODE] = 152,
        [CTX_ROOT_CBF] = 79,
        [CTX_MERGE_FLAG] = 154,
        [CTX_MERGE_INDEX] = 137,
        [CTX_INTER_LISTS] = 95, 79, 63, 31, 31,
        [CTX_PREDICTOR] = 168,
        [CTX_MVD] = 169, 198,
        [CTX_SPLIT_TRANSFORM] = 224, 167, 122,
        [CTX_CBF_LUMA] = 153, 111,
        [CTX_CBF_CHROMA] = 149,
        [CTX_TRANSFORM_SKIP] = 139,
        [CTX_LAST_X] = 125, 110, 124, 110, 95, 94, 125, 111, 111, 79, 125, 126, 111, 111, 79,
        [CTX_LAST_Y] = 125, 110, 124, 110, 95, 94, 125, 111, 111, 79, 125, 126, 111, 111, 79,
        [CTX_SUB_BLOCK] = 121, 140,
        [CTX_SIGNIFICANT] = 170, 154, 139, 153, 139, 123, 123, 63, 124,
            166, 183, 140, 136, 153, 154, 166, 183, 140, 136, 153, 154,
            166, 183, 140, 136, 153, 154,
        [CTX_GREATER1] = 154, 196, 167, 167, 154, 152, 167, 182,
            182, 134, 149, 136, 153, 121, 136, 122,
        [CTX_GREATER2] = 107, 167, 91, 107,
    },
};
/* clang-format on */

/* rangeTabLps and transIdxLps of 9.3.4.3. */
static const uint8_t unlikely_range[64][4] = {
    {128, 176, 208, 240}, {128, 167, 197, 227}, {128, 158, 187, 216}, {123, 150, 178, 205},
    {116, 142, 169, 195}, {111, 135, 160, 185}, {105, 128, 152, 175}, {100, 122, 144, 166},
    {95, 116, 137, 158},  {90, 110, 130, 150},  {85, 104, 123, 142},  {81, 99, 117, 135},
    {77, 94, 111, 128},   {73, 89, 105, 122},   {69, 85, 100, 116},   {66, 80, 95, 110},
    {62, 76, 90, 104},    {59, 72, 86, 99},     {56, 69, 81, 94},     {53, 65, 77, 89},
    {51, 62, 73, 85},     {48, 59, 69, 80},     {46, 56, 66, 76},     {43, 53, 63, 72},
    {41, 50, 59, 69},     {39, 48, 56, 65},     {37, 45, 54, 62},     {35, 43, 51, 59},
    {33, 41, 48, 56},     {32, 39, 46, 53},     {30, 37, 43, 50},     {29, 35, 41, 48},
    {27, 33, 39, 45},     {26, 31, 37, 43},     {24, 30, 35, 41},     {23, 28, 33, 39},
    {22, 27, 32, 37},     {21, 26, 30, 35},     {20, 24, 29, 33},     {19, 23, 27, 31},
    {18, 22, 26, 30},     {17, 21, 25, 28},     {16, 20, 23, 27},     {15, 19, 22, 25},
    {14, 18, 21, 24},     {14, 17, 20, 23},     {13, 16, 19, 22},     {12, 15, 18, 21},
    {12, 14, 17, 20},     {11, 14, 16, 19},     {11, 13, 15, 18},     {10, 12, 15, 17},
    {10, 12, 14, 16},     {9, 11, 13, 15},      {9, 11, 12, 14},      {8, 10, 12, 14},
    {8, 9, 11, 13},       {7, 9, 11, 12},       {7, 9, 10, 12},       {7, 8, 10, 11},
    {6, 8, 9, 11},        {6, 7, 9, 10},        {6, 7, 8, 9},         {2, 2, 2, 2},
};
static const uint8_t after_unlikely[64] = {
    0,  0,  1,  2,  2,  4,  4,  5,  6,  7,  8,  9,  9,  11, 11, 12, 13, 13, 15, 15, 16, 16,
    18, 18, 19, 19, 21, 21, 22, 22, 23, 24, 24, 25, 26, 26, 27, 27, 28, 29, 29, 30, 30, 30,
    31, 32, 32, 33, 33, 33, 34, 34, 35, 35, 35, 36, 36, 36, 37, 37, 37, 38, 38, 63};

uint16_t bin_costs[STATE_COUNT][2];
uint8_t next_states[STATE_COUNT][2];

/* The states stand for probabilities that fall evenly, in their logarithm, from 0.5 to 0.01875. */
__attribute__((constructor)) static void tabulate_states(void)
{
    for (int state = 0; state < STATE_COUNT; state++) {
        const int index = state >> 1, likely = state & 1;
        const double unlikely = 0.5 * pow(0.01875 / 0.5, index / 63.0);
        bin_costs[state][likely] = (uint16_t)lround(-BIT * log2(1 - unlikely));
        bin_costs[state][!likely] = (uint16_t)lround(-BIT * log2(unlikely));
        next_states[state][likely] = (uint8_t)(2 * min_int(index + 1, 62) + likely);
        next_states[state][!likely] =
            (uint8_t)(2 * after_unlikely[index] + (index ? likely : !likely));
    }
}

Coder coder_start(const Slice *slice)
{
    Coder coder = {0};
    for (int i = 0; i < CONTEXT_COUNT; i++) {
        const int value = initial_values[slice->type][i];
        const int slope = (value >> 4) * 5 - 45, offset = (value & 15) * 8 - 16;
        const int state =
            clamp_int((slope * clamp_int(slice->qp, 0, MAX_QP) >> 4) + offset, 1, 126);
        coder.state[i] = (uint8_t)(state < 64 ? 2 * (63 - state) : 2 * (state - 64) + 1);
    }
    return coder;
}

Cabac cabac_start(Bits *bits)
{
    return (Cabac){.bits = bits, .range = 510};
}

static void put_resolved(Cabac *cabac, bool bit)
{
    if (cabac->begun)
        put_bits(cabac->bits, 1, bit);
    cabac->begun = true;
    for (; cabac->outstanding; cabac->outstanding--)
        put_bits(cabac->bits, 1, !bit);
}

/* Takes the top bit off `low`, whose range is 4 * quarter. */
static void shift_out(Cabac *cabac, unsigned quarter)
{
    if (cabac->low < quarter) {
        put_resolved(cabac, 0);
    } else if (cabac->low >= 2 * quarter) {
        cabac->low -= 2 * quarter;
        put_resolved(cabac, 1);
    } else {
        cabac->low -= quarter;
        cabac->outstanding++;
    }
}

static void renormalise(Cabac *cabac)
{
    for (; cabac->range < 256; cabac->range <<= 1, cabac->low <<= 1)
        shift_out(cabac, 256);
}

void cabac_decision(Cabac *cabac, int state, bool bin)
{
    const unsigned unlikely = unlikely_range[state >> 1][cabac->range >> 6 & 3];
    cabac->range -= unlikely;
    if (bin != (state & 1)) {
        cabac->low += cabac->range;
        cabac->range = unlikely;
    }
    renormalise(cabac);
}

void cabac_bypass(Cabac *cabac, int count, uint32_t value)
{
    while (count--) {
        cabac->low = 2 * cabac->low + (value >> count & 1) * cabac->range;
        shift_out(cabac, 512);
    }
}

void cabac_terminate(Cabac *cabac, bool last)
{
    cabac->range -= 2;
    if (last) {
        cabac->low += cabac->range;
        cabac->range = 2;
    }
    renormalise(cabac);
    if (last) {
        put_resolved(cabac, cabac->low >> 9 & 1);
        put_bits(cabac->bits, 1, cabac->low >> 8);
        put_stop(cabac->bits);
    }
}
