/* Bits, Exp-Golomb codes, and the NAL units of an Annex B stream. Clause numbers in this folder are
 * those of ITU-T H.265. */
#pragma once

#include <stdint.h>

#include "base/memory.h"

/* Starts zeroed. */
typedef struct {
    Buffer bytes;
    unsigned partial; /* the bits of the unfinished byte */
    int count;        /* how many those are */
} Bits;

typedef enum {
    NAL_TRAIL_N = 0,
    NAL_TRAIL_R = 1,
    NAL_IDR_N_LP = 20,
    NAL_VPS = 32,
    NAL_SPS = 33,
    NAL_PPS = 34,
    NAL_PREFIX_SEI = 39,
} NalType;

/* u(n), ue(v) and se(v). */
void put_bits(Bits *bits, int count, uint32_t value);
void put_unsigned(Bits *bits, uint32_t value);
void put_signed(Bits *bits, int value);
/* A one, then zeros up to the end of the byte. */
void put_stop(Bits *bits);

/* Adds the bits to the stream as a NAL unit, and frees them. A parameter set, and whatever begins
 * an access unit, must have the long start code. */
void nal_append(Buffer *stream, NalType type, bool long_start, Bits *payload);
