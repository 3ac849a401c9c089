/* The samples that a plane's ranks stand for: 16-bit numbers, or the bits of floats. */
#pragma once

#include "pack/frame/bits.h"

enum { MOST_RANKS = 65535 };

typedef struct {
    int count;
    uint32_t samples[1 + MOST_RANKS]; /* that of a hole, and then those of the ranks, which rise */
} ValueTable;

void value_table_write(BitWriter *writer, const ValueTable *table, int sample_bits);
void value_table_read(BitReader *reader, ValueTable *table, int sample_bits);
