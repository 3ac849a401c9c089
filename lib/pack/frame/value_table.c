#include "pack/frame/value_table.h"

#include "base/number.h"

/* A gap is a multiple of a pitch, plus a rest. Whole numbers that lie close need only multiples, a
 * sensor's widening steps only rests, and millimetres that have become floats need both. */
enum { MULTIPLES = 1, RESTS = 2, LARGEST_MULTIPLE = 16 };

static int order_after(uint64_t rest)
{
    return bit_length(rest >> 2);
}

/* Returns the bits. Without a writer it only counts them. */
static size_t write_gaps(BitWriter *writer, const ValueTable *table, int shift, int form)
{
    const uint32_t *samples = table->samples;
    size_t bits = 0;
    uint32_t pitch = 1;
    for (int i = 2, order = 0; i <= table->count; i++) {
        const uint32_t gap = (samples[i] - samples[i - 1]) >> shift;
        uint32_t multiple = form == RESTS ? 1 : form == MULTIPLES ? gap : (gap + pitch / 2) / pitch;
        if (form & RESTS && (!multiple || multiple > LARGEST_MULTIPLE))
            multiple = 1;
        if (form & MULTIPLES)
            bits += golomb_bits(multiple - 1, 0);
        if (form & MULTIPLES && writer)
            put_golomb(writer, multiple - 1, 0);
        if (!(form & RESTS))
            continue;
        const uint64_t rest = zigzag((int64_t)gap - (int64_t)multiple * pitch);
        bits += golomb_bits(rest, order);
        if (writer)
            put_golomb(writer, rest, order);
        order = order_after(rest);
        pitch = multiple == 1 ? gap : gap < multiple ? 1 : gap / multiple;
    }
    return bits;
}

void value_table_write(BitWriter *writer, const ValueTable *table, int sample_bits)
{
    put_bits(writer, table->samples[0], sample_bits);
    put_bits(writer, table->count, 16);
    if (!table->count)
        return;
    uint32_t gaps = 1U << 31;
    for (int i = 2; i <= table->count; i++)
        gaps |= table->samples[i] - table->samples[i - 1];
    const int shift = __builtin_ctz(gaps);
    int best = 0;
    size_t least = SIZE_MAX;
    for (int form = MULTIPLES; form <= (sample_bits > 16 ? MULTIPLES | RESTS : RESTS); form++) {
        const size_t bits = write_gaps(NULL, table, shift, form);
        best = bits < least ? form : best;
        least = bits < least ? bits : least;
    }
    put_bits(writer, table->samples[1], sample_bits);
    put_bits(writer, shift, 5);
    put_bits(writer, best, 2);
    write_gaps(writer, table, shift, best);
}

void value_table_read(BitReader *reader, ValueTable *table, int sample_bits)
{
    table->samples[0] = (uint32_t)get_bits(reader, sample_bits);
    table->count = (int)get_bits(reader, 16);
    if (!table->count)
        return;
    table->samples[1] = (uint32_t)get_bits(reader, sample_bits);
    const int shift = (int)get_bits(reader, 5), form = (int)get_bits(reader, 2);
    const int64_t top = (INT64_C(1) << sample_bits) - 1;
    int64_t pitch = 1;
    for (int i = 2, order = 0; i <= table->count && !reader->damaged; i++) {
        const int64_t multiple = 1 + (form & MULTIPLES ? (int64_t)get_golomb(reader, 0) : 0);
        const uint64_t rest = form & RESTS ? get_golomb(reader, order) : 0;
        const int64_t gap =
            form & RESTS && multiple > LARGEST_MULTIPLE ? 0 : multiple * pitch + unzigzag(rest);
        reader->damaged |= gap < 1 || gap > (top - table->samples[i - 1]) >> shift;
        table->samples[i] = table->samples[i - 1] + ((uint32_t)gap << shift);
        order = order_after(rest);
        if (form & RESTS)
            pitch = multiple <= 1 ? gap : gap < multiple ? 1 : gap / multiple;
    }
}
