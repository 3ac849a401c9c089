/* The bits of a single frame's tables, the lowest of each byte first. */
#pragma once

#include <string.h>

#include "base/memory.h"

/* It notes an overflow, and never writes past its end. */
typedef struct {
    uint8_t *at, *end;
    uint64_t pending;
    int count;
    bool overflow;
} BitWriter;

/* It reads zeros past its end, and notes that as damage. */
typedef struct {
    const uint8_t *bytes;
    size_t size, position; /* in bytes, and in bits */
    bool damaged;
} BitReader;

static inline int bit_length(uint64_t value)
{
    return value ? 64 - __builtin_clzll(value) : 0;
}

/* 0, -1, 1, -2 and so on become 0, 1, 2, 3. */
static inline uint64_t zigzag(int64_t value)
{
    return value < 0 ? 2 * (uint64_t)-value - 1 : 2 * (uint64_t)value;
}

static inline int64_t unzigzag(uint64_t value)
{
    return value & 1 ? -(int64_t)(value / 2) - 1 : (int64_t)(value / 2);
}

/* Up to 56 at a time. */
static inline void put_bits(BitWriter *writer, uint64_t value, int count)
{
    writer->pending |= (value & ((UINT64_C(1) << count) - 1)) << writer->count;
    for (writer->count += count; writer->count >= 8; writer->count -= 8, writer->pending >>= 8) {
        writer->overflow |= writer->at == writer->end;
        if (!writer->overflow)
            *writer->at++ = (uint8_t)writer->pending;
    }
}

static inline void put_to_byte(BitWriter *writer)
{
    put_bits(writer, 0, -writer->count & 7);
}

static inline int golomb_bits(uint64_t value, int order)
{
    return 2 * bit_length((value >> order) + 1) - 1 + order;
}

/* The exponential Golomb code of this order. */
static inline void put_golomb(BitWriter *writer, uint64_t value, int order)
{
    const uint64_t raised = value + (UINT64_C(1) << order);
    const int length = bit_length(raised | 1) - 1;
    put_bits(writer, UINT64_C(1) << (length - order), length - order + 1);
    put_bits(writer, raised, length);
}

/* At least the next 56. */
static inline uint64_t peek_bits(const BitReader *reader)
{
    const size_t at = reader->position / 8;
    uint64_t bits = 0;
    if (at + sizeof bits <= reader->size)
        memcpy(&bits, reader->bytes + at, sizeof bits);
    else if (at < reader->size)
        memcpy(&bits, reader->bytes + at, reader->size - at);
    return bits >> reader->position % 8;
}

static inline uint64_t get_bits(BitReader *reader, int count)
{
    const uint64_t bits = peek_bits(reader) & ((UINT64_C(1) << count) - 1);
    reader->position += count;
    reader->damaged |= reader->position > 8 * reader->size;
    return bits;
}

/* Any value has at most 35 bits. */
static inline uint64_t get_golomb(BitReader *reader, int order)
{
    const int zeros = __builtin_ctzll(peek_bits(reader) | UINT64_C(1) << 55);
    if (zeros + order > 34) {
        reader->damaged = true;
        return 0;
    }
    reader->position += zeros + 1;
    return get_bits(reader, zeros + order) + (((UINT64_C(1) << zeros) - 1) << order);
}
