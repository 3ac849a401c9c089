/* RVL, as a rival in the benchmark, after Wilson, "Fast Lossless Depth Image Compression", 2017.
 * Runs of zeros and of other pixels take turns, and each of the others is its difference from the
 * last. Every number is sent three bits at a time, with a fourth that says whether more follow. */
#include <stddef.h>
#include <stdint.h>

/* Returns the bytes. `words` needs room for one a pixel, and two more. */
size_t rvl_encode(const uint16_t *pixels, size_t count, uint32_t *words);
void rvl_decode(const uint32_t *words, uint16_t *pixels, size_t count);

typedef struct {
    uint32_t *at, word;
    int nibbles;
} Nibbles;

static inline void put(Nibbles *out, uint32_t number)
{
    do {
        out->word = out->word << 4 | (number & 7) | (number > 7 ? 8 : 0);
        if (++out->nibbles == 8) {
            *out->at++ = out->word;
            out->nibbles = 0;
        }
    } while (number >>= 3);
}

static inline uint32_t get(Nibbles *in)
{
    for (uint32_t number = 0, shift = 0;; shift += 3) {
        if (!in->nibbles) {
            in->word = *in->at++;
            in->nibbles = 8;
        }
        const uint32_t nibble = in->word >> 28;
        in->word <<= 4;
        in->nibbles--;
        number |= (nibble & 7) << shift;
        if (nibble < 8)
            return number;
    }
}

size_t rvl_encode(const uint16_t *pixels, size_t count, uint32_t *words)
{
    Nibbles out = {words, 0, 0};
    int last = 0;
    for (size_t i = 0; i < count;) {
        size_t end = i;
        while (end < count && !pixels[end])
            end++;
        put(&out, (uint32_t)(end - i));
        for (i = end; end < count && pixels[end];)
            end++;
        put(&out, (uint32_t)(end - i));
        for (; i < end; last = pixels[i++]) {
            const int change = pixels[i] - last;
            put(&out, (uint32_t)change << 1 ^ (uint32_t)(change >> 31));
        }
    }
    if (out.nibbles)
        *out.at++ = out.word << 4 * (8 - out.nibbles);
    return (size_t)(out.at - words) * sizeof *words;
}

void rvl_decode(const uint32_t *words, uint16_t *pixels, size_t count)
{
    Nibbles in = {(uint32_t *)words, 0, 0};
    uint16_t last = 0;
    for (const uint16_t *end = pixels + count; pixels < end;) {
        for (uint32_t zeros = get(&in); zeros; zeros--)
            *pixels++ = 0;
        for (uint32_t others = get(&in); others; others--) {
            const uint32_t folded = get(&in);
            *pixels++ = last = (uint16_t)(last + (folded >> 1 ^ -(folded & 1)));
        }
    }
}
