/* Reads what range_coder.h writes. Any bytes decode, and none are read past the end. */
#pragma once

#include "pack/ffv1/range_coder.h"

typedef struct {
    uint32_t low, range;
    const uint8_t *at, *last;
    const Transitions *transitions;
} RangeDecoder;

/* There must be at least three bytes. */
static inline RangeDecoder range_decoder_on(const uint8_t *bytes, size_t count,
                                            const Transitions *transitions)
{
    const uint32_t low = (uint32_t)bytes[0] << 8 | bytes[1];
    return (RangeDecoder){low < 0xff00 ? low : 0xfeff, 0xff00, bytes + 2, bytes + count - 1,
                          transitions};
}

static inline void range_decoder_refill(RangeDecoder *decoder)
{
    if (__builtin_expect(decoder->range >= 256, 1))
        return;
    decoder->range <<= 8;
    decoder->low = decoder->low << 8 | *decoder->at;
    decoder->at += decoder->at < decoder->last;
}

/* For a bin that the caller branches on. */
static inline __attribute__((always_inline)) bool get_bin(RangeDecoder *decoder, uint8_t *state)
{
    const uint32_t chance = *state, one = decoder->range * chance >> 8, zero = decoder->range - one;
    if (decoder->low < zero) {
        decoder->range = zero;
        *state = decoder->transitions->after[0][chance];
        range_decoder_refill(decoder);
        return false;
    }
    decoder->low -= zero;
    decoder->range = one;
    *state = decoder->transitions->after[1][chance];
    range_decoder_refill(decoder);
    return true;
}

/* The same without a branch, for signs and mantissas, which the processor cannot foresee. */
static inline __attribute__((always_inline)) uint32_t get_bit(RangeDecoder *decoder, uint8_t *state)
{
    const uint32_t chance = *state, one = decoder->range * chance >> 8, zero = decoder->range - one;
    const uint32_t bit = decoder->low >= zero;
    decoder->low -= zero & -bit;
    decoder->range = zero ^ ((zero ^ one) & -bit);
    *state = decoder->transitions->after[bit][chance];
    range_decoder_refill(decoder);
    return bit;
}

/* A number that has more bits than an int comes back as some other number. */
static inline __attribute__((always_inline)) int get_symbol(RangeDecoder *decoder, uint8_t *states,
                                                            bool is_signed)
{
    if (get_bin(decoder, states + BIN_ZERO))
        return 0;
    int exponent = 0;
    while (get_bin(decoder, states + BIN_EXPONENT + (exponent < 9 ? exponent : 9)) && exponent < 30)
        exponent++;
    uint32_t size = 1;
    for (int i = exponent - 1; i >= 0; i--)
        size += size + get_bit(decoder, states + BIN_MANTISSA + (i < 9 ? i : 9));
    const int sign =
        is_signed ? -(int)get_bit(decoder, states + BIN_SIGN + (exponent < 10 ? exponent : 10)) : 0;
    return ((int)size ^ sign) - sign;
}
