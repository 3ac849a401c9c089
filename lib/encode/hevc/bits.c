#include "encode/hevc/bits.h"

void put_bits(Bits *bits, int count, uint32_t value)
{
    while (count--) {
        bits->partial = bits->partial << 1 | (value >> count & 1);
        if (++bits->count == 8) {
            buffer_add_char(&bits->bytes, (int)bits->partial);
            bits->partial = bits->count = 0;
        }
    }
}

void put_unsigned(Bits *bits, uint32_t value)
{
    const int length = 32 - __builtin_clz(value + 1);
    put_bits(bits, length - 1, 0);
    put_bits(bits, length, value + 1);
}

void put_signed(Bits *bits, int value)
{
    put_unsigned(bits, value > 0 ? 2 * value - 1 : -2 * value);
}

void put_stop(Bits *bits)
{
    put_bits(bits, 1, 1);
    put_bits(bits, -bits->count & 7, 0);
}

void nal_append(Buffer *stream, NalType type, bool long_start, Bits *payload)
{
    const char start[] = {0, 0, 0, 1, (char)(type << 1), 1 /* nuh_temporal_id_plus1 */};
    buffer_add(stream, &start[!long_start], sizeof start - !long_start);
    int zeros = 0;
    for (size_t i = 0; i < payload->bytes.length; i++) {
        const int byte = (uint8_t)payload->bytes.text[i];
        if (zeros == 2 && byte <= 3) {
            buffer_add_char(stream, 3); /* emulation_prevention_three_byte */
            zeros = 0;
        }
        buffer_add_char(stream, byte);
        zeros = byte ? 0 : zeros + 1;
    }
    buffer_free(&payload->bytes);
}
