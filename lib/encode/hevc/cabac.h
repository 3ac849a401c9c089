/* CABAC (9.3). The same calls either write bins or count what they would cost, so a search and the
 * stream share one description of the syntax. */
#pragma once

#include "encode/hevc/sequence.h"

/* The first context of each syntax element. Those that only chroma residuals use are left out. */
enum {
    CTX_SPLIT_CU = 0,
    CTX_BYPASS = CTX_SPLIT_CU + 3,
    CTX_SKIP,
    CTX_PRED_MODE = CTX_SKIP + 3,
    CTX_PART_MODE,
    CTX_PROBABLE_MODE = CTX_PART_MODE + 4,
    CTX_CHROMA_MODE,
    CTX_ROOT_CBF,
    CTX_MERGE_FLAG,
    CTX_MERGE_INDEX,
    CTX_INTER_LISTS,
    CTX_PREDICTOR = CTX_INTER_LISTS + 5,
    CTX_MVD,
    CTX_SPLIT_TRANSFORM = CTX_MVD + 2,
    CTX_CBF_LUMA = CTX_SPLIT_TRANSFORM + 3,
    CTX_CBF_CHROMA = CTX_CBF_LUMA + 2,
    CTX_TRANSFORM_SKIP,
    CTX_LAST_X,
    CTX_LAST_Y = CTX_LAST_X + 15,
    CTX_SUB_BLOCK = CTX_LAST_Y + 15,
    CTX_SIGNIFICANT = CTX_SUB_BLOCK + 2,
    CTX_GREATER1 = CTX_SIGNIFICANT + 27,
    CTX_GREATER2 = CTX_GREATER1 + 16,
    CONTEXT_COUNT = CTX_GREATER2 + 4,
};

enum { BIT = 256 /* the unit of counting */, STATE_COUNT = 128 };

/* The arithmetic encoder of 9.3.4. */
typedef struct {
    Bits *bits;
    unsigned low, range;
    int outstanding;
    bool begun;
} Cabac;

/* To try something, copy a counting coder. */
typedef struct {
    uint8_t state[CONTEXT_COUNT]; /* 2 * pStateIdx + valMps */
    int cost;                     /* counted so far, in 1/BIT bits */
    Cabac *cabac;                 /* NULL to count */
} Coder;

/* By state and bin. */
extern uint16_t bin_costs[STATE_COUNT][2];
extern uint8_t next_states[STATE_COUNT][2];

/* A counting coder as a slice begins. */
Coder coder_start(const Slice *slice);

Cabac cabac_start(Bits *bits);
void cabac_decision(Cabac *cabac, int state, bool bin);
void cabac_bypass(Cabac *cabac, int count, uint32_t value);
/* end_of_slice_segment_flag. After the last, the bits are ready to be a NAL unit. */
void cabac_terminate(Cabac *cabac, bool last);

static inline int bin_cost(const Coder *coder, int context, bool bin)
{
    return bin_costs[coder->state[context]][bin];
}

static inline void code_bin(Coder *coder, int context, bool bin)
{
    const int state = coder->state[context];
    if (coder->cabac)
        cabac_decision(coder->cabac, state, bin);
    else
        coder->cost += bin_costs[state][bin];
    coder->state[context] = next_states[state][bin];
}

static inline void code_bypass(Coder *coder, int count, uint32_t value)
{
    if (coder->cabac)
        cabac_bypass(coder->cabac, count, value);
    else
        coder->cost += count * BIT;
}

/* EGk of 9.3.3.5, in bypass bins. */
static inline void code_exp_golomb(Coder *coder, int k, unsigned value)
{
    const int length = 31 - __builtin_clz(value + (1U << k));
    code_bypass(coder, length - k + 1, ~1U);
    code_bypass(coder, length, value + (1U << k));
}
