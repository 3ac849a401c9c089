#include "pack/ffv1/range_coder.h"

#include "base/crc.h"

Transitions transitions_of(const uint8_t after_one[256])
{
    Transitions transitions = {0};
    for (int state = 1; state < 256; state++) {
        transitions.after[1][state] = after_one[state];
        transitions.after[0][state] = (uint8_t)(256 - after_one[256 - state]);
    }
    return transitions;
}

Transitions transitions_default(void)
{
    static const uint8_t default_state_transition[256] = {
        0,   0,   0,   0,   0,   0,   0,   0,   20,  21,  22,  23,  24,  25,  26,  27,  28,  29,
        30,  31,  32,  33,  34,  35,  36,  37,  37,  38,  39,  40,  41,  42,  43,  44,  45,  46,
        47,  48,  49,  50,  51,  52,  53,  54,  55,  56,  56,  57,  58,  59,  60,  61,  62,  63,
        64,  65,  66,  67,  68,  69,  70,  71,  72,  73,  74,  75,  75,  76,  77,  78,  79,  80,
        81,  82,  83,  84,  85,  86,  87,  88,  89,  90,  91,  92,  93,  94,  94,  95,  96,  97,
        98,  99,  100, 101, 102, 103, 104, 105, 106, 107, 108, 109, 110, 111, 112, 113, 114, 114,
        115, 116, 117, 118, 119, 120, 121, 122, 123, 124, 125, 126, 127, 128, 129, 130, 131, 132,
        133, 133, 134, 135, 136, 137, 138, 139, 140, 141, 142, 143, 144, 145, 146, 147, 148, 149,
        150, 151, 152, 152, 153, 154, 155, 156, 157, 158, 159, 160, 161, 162, 163, 164, 165, 166,
        167, 168, 169, 170, 171, 171, 172, 173, 174, 175, 176, 177, 178, 179, 180, 181, 182, 183,
        184, 185, 186, 187, 188, 189, 190, 190, 191, 192, 194, 194, 195, 196, 197, 198, 199, 200,
        201, 202, 202, 204, 205, 206, 207, 208, 209, 209, 210, 211, 212, 213, 215, 215, 216, 217,
        218, 219, 220, 220, 222, 223, 224, 225, 226, 227, 227, 229, 229, 230, 231, 232, 234, 234,
        235, 236, 237, 238, 239, 240, 241, 242, 243, 244, 245, 246, 247, 248, 248, 0,   0,   0,
        0,   0,   0,   0};
    return transitions_of(default_state_transition);
}

/* A decoder reads one byte more than this writes, so the code must hold whatever that byte is. The
 * sentinel's other half gives it that room. */
uint8_t *range_coder_finish(RangeCoder *coder)
{
    put_bin(coder, &(uint8_t){SENTINEL_STATE}, 0);
    coder->low += 0xff;
    range_coder_shift(coder);
    return coder->at;
}

void add_crc_parity(Buffer *buffer)
{
    const uint32_t crc = crc_ffv1(buffer->text, buffer->length);
    for (int shift = 24; shift >= 0; shift -= 8)
        buffer_add_char(buffer, (int)(crc >> shift & 0xff));
}
