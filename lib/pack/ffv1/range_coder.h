/* FFV1's range coder (RFC 9043, section 3.8.1). A state is the chance of a 1, in 256ths. */
#pragma once

#include <stdint.h>

#include "base/memory.h"

/* The states of one context, by the part of a number that they code. */
enum { BIN_ZERO = 0, BIN_EXPONENT = 1, BIN_SIGN = 11, BIN_MANTISSA = 22, CONTEXT_SIZE = 32 };
enum { EVEN_STATE = 128, SENTINEL_STATE = 129 };
enum { MOST_SYMBOL_BYTES = 51 }; /* of 25 bits; a bin takes at most a byte */

/* The state that follows a 0, and a 1. */
typedef struct {
    uint8_t after[2][256];
} Transitions;

/* The table for zeros mirrors the one for ones. */
Transitions transitions_of(const uint8_t after_one[256]);
Transitions transitions_default(void);

typedef struct {
    uint32_t low, range;
    uint8_t *at; /* the caller keeps room here */
    const Transitions *transitions;
} RangeCoder;

static inline RangeCoder range_coder_at(uint8_t *bytes, const Transitions *transitions)
{
    return (RangeCoder){0, 0xff00, bytes, transitions};
}

static inline void range_coder_shift(RangeCoder *coder)
{
    if (coder->low >> 16)
        for (uint8_t *carried = coder->at - 1; !++*carried; carried--)
            continue;
    *coder->at++ = (uint8_t)(coder->low >> 8);
    coder->low = (coder->low & 0xff) << 8;
    coder->range <<= 8;
}

static inline void put_bin(RangeCoder *coder, uint8_t *state, int bin)
{
    const uint32_t one = coder->range * *state >> 8, zero = coder->range - one;
    coder->low += zero & -(uint32_t)bin;
    coder->range = bin ? one : zero;
    *state = coder->transitions->after[bin][*state];
    if (coder->range < 256)
        range_coder_shift(coder);
}

/* Calls VISIT(index of the state, bin) for each bin of a number, in their order. */
#define FOR_EACH_BIN(value, is_signed, VISIT)                                                      \
    do {                                                                                           \
        if (!(value)) {                                                                            \
            VISIT(BIN_ZERO, 1);                                                                    \
            break;                                                                                 \
        }                                                                                          \
        const int size_ = abs(value), exponent_ = 31 - __builtin_clz(size_);                       \
        VISIT(BIN_ZERO, 0);                                                                        \
        for (int i_ = 0; i_ < exponent_; i_++)                                                     \
            VISIT(BIN_EXPONENT + (i_ < 9 ? i_ : 9), 1);                                            \
        VISIT(BIN_EXPONENT + (exponent_ < 9 ? exponent_ : 9), 0);                                  \
        for (int i_ = exponent_ - 1; i_ >= 0; i_--)                                                \
            VISIT(BIN_MANTISSA + (i_ < 9 ? i_ : 9), size_ >> i_ & 1);                              \
        if (is_signed)                                                                             \
            VISIT(BIN_SIGN + (exponent_ < 10 ? exponent_ : 10), (value) < 0);                      \
    } while (0)

static inline __attribute__((always_inline)) void put_symbol(RangeCoder *coder, uint8_t *states,
                                                             int value, bool is_signed)
{
#define PUT(index, bin) put_bin(coder, states + (index), bin)
    FOR_EACH_BIN(value, is_signed, PUT);
#undef PUT
}

/* Ends in sentinel mode, and returns the end of the bytes. It needs room for two. */
uint8_t *range_coder_finish(RangeCoder *coder);
/* Adds the four bytes that leave the buffer with a CRC of 0. */
void add_crc_parity(Buffer *buffer);
