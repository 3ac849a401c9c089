#include "base/limits.h"
#include "pack/frame/diagonals.h"
#include "pack/frame/distributions.h"
#include "pack/frame/plane.h"

/* A symbol in a context. Its division is a multiplication by the reciprocal. */
typedef struct {
    uint64_t reciprocal;
    uint16_t limit; /* for the state's top bits: the frequency, or 0 for an escape */
    uint16_t complement, bias;
    uint8_t shift;
} Coding;

typedef struct {
    Coding codings[CONTEXTS * SYMBOLS];
    uint32_t counts[CONTEXTS * SYMBOLS];
    uint32_t allowed[MAX_SIDE / SKEW + 2 * LANES]; /* of a diagonal */
    size_t escapes;
    uint16_t *residuals; /* of the escapes */
    uint16_t symbols[];  /* with their contexts, in the order of coding */
} Encoder;

/* The gradient that three quarters of those above 0 do not exceed, in some of the rows. A noisy
 * sensor would otherwise have only steep ones. */
static int usual_step(const Rows *keys, const uint32_t *allowed)
{
    enum { LARGEST = 255, ROWS = 12 };
    int counts[LARGEST + 1] = {0}, total = 0;
    for (int y = keys->height / ROWS / 2; y < keys->height; y += keys->height / ROWS + 1)
        for (int x = 1; x < keys->width; x++) {
            const uint32_t a = allowed[sample_at(keys, x - 1, y, 2)],
                           b = allowed[sample_at(keys, x, y, 2)];
            const bool counted = (uint16_t)a != (uint16_t)b && a != ALLOWS_HOLE && b != ALLOWS_HOLE;
            counts[min_int(abs((int16_t)a - (int16_t)b), LARGEST)] += counted;
            total += counted;
        }
    int step = 1;
    for (int sum = counts[1]; 4 * sum < 3 * total; sum += counts[step])
        step++;
    return step;
}

/* Escapes are rare, so residuals are looked at four at a time. */
static void keep_escapes(Encoder *encoder, const uint16_t *symbols, const uint16_t *residuals,
                         int count)
{
    for (int group = 0; group < count; group += 4) {
        uint64_t four;
        memcpy(&four, residuals + group, sizeof four);
        for (four &= 0xfff0fff0fff0fff0; four;) {
            const int lane = __builtin_ctzll(four) / 16, i = group + lane;
            if (i >= count)
                return;
            four &= ~(UINT64_C(0xffff) << 16 * lane);
            encoder->counts[escape_context(symbols[i] / SYMBOLS) * SYMBOLS +
                            escape_class(residuals[i])]++;
            encoder->residuals[encoder->escapes++] = residuals[i];
        }
    }
}

/* Neighbours often have the same symbol, and one count would wait for the other. So four distant
 * parts take turns. */
static void count_symbols(uint32_t *counts, const uint16_t *symbols, size_t count)
{
    const size_t part = count / 4;
    for (size_t i = 0; i < part; i++) {
        counts[symbols[i]]++;
        counts[symbols[i + part]]++;
        counts[symbols[i + 2 * part]]++;
        counts[symbols[i + 3 * part]]++;
    }
    for (size_t i = 4 * part; i < count; i++)
        counts[symbols[i]]++;
}

static void find_symbols(Encoder *encoder, const Rows *keys, const uint32_t *allowed, int step)
{
    const FrameKernels *kernels = frame_kernels();
    const ptrdiff_t down = keys->stride - SKEW * (ptrdiff_t)sizeof(uint16_t);
    uint16_t *symbols = encoder->symbols;
    Diagonals walk;
    diagonals_open(&walk, keys->width, keys->height, step);
    for (int index = 0; index < diagonal_count(keys->width, keys->height); index++) {
        diagonals_predict(&walk, kernels, index, SYMBOLS);
        const uint8_t *first = keys->first;
        const int count = walk.count;
        ptrdiff_t at = index * (ptrdiff_t)sizeof(uint16_t) + walk.first * down;
#pragma GCC unroll 4
        for (int i = 0; i < count; i++, at += down) {
            uint16_t key;
            memcpy(&key, first + at, sizeof key);
            encoder->allowed[i] = allowed[key];
        }
        kernels->choose(&walk.now, encoder->allowed, symbols, walk.padded);
        keep_escapes(encoder, symbols, walk.now.residual, count);
        symbols += count;
    }
    diagonals_close(&walk);
}

static uint64_t high_product(uint64_t a, uint64_t b)
{
#ifdef __SIZEOF_INT128__
    return (uint64_t)(__extension__(unsigned __int128) a * b >> 64);
#else
    const uint64_t a0 = (uint32_t)a, a1 = a >> 32, b0 = (uint32_t)b, b1 = b >> 32;
    const uint64_t middle = a1 * b0 + (a0 * b0 >> 32);
    return a1 * b1 + (middle >> 32) + (((uint32_t)middle + a0 * b1) >> 32);
#endif
}

/* With 2^(63 + k) / frequency rounded up, for the least k with 2^k >= frequency, the quotient is
 * exact below 2^63. A frequency of 1 gets a quotient that is 1 short, which its bias makes up. */
static Coding coding_of(int start, int frequency, int symbol)
{
    const int total = 1 << FREQUENCY_BITS, bits = bit_length(frequency - 1);
    Coding coding = {UINT64_MAX, (uint16_t)(symbol == ESCAPE ? 0 : frequency),
                     (uint16_t)(total - frequency), (uint16_t)(start + total - 1), 0};
    if (frequency == 1)
        return coding;
    const uint64_t high = UINT64_C(1) << (31 + bits);
    coding.reciprocal =
        (high / frequency << 32) + ((high % frequency << 32) + frequency - 1) / frequency;
    coding.bias = (uint16_t)start;
    coding.shift = (uint8_t)(bits - 1);
    return coding;
}

static void prepare_codings(void *target, int context, const uint16_t *frequencies, int count)
{
    Coding *codings = ((Encoder *)target)->codings + context * SYMBOLS;
    for (int symbol = 0, start = 0; symbol < count; start += frequencies[symbol++])
        if (frequencies[symbol])
            codings[symbol] = coding_of(start, frequencies[symbol], symbol);
}

static void write_distributions(BitWriter *writer, Encoder *encoder)
{
    bool merged[PIXEL_CONTEXTS];
    distributions_merge(encoder->counts, merged);
    distributions_write(writer, encoder->counts, prepare_codings, encoder);
    put_to_byte(writer);
    for (int context = 0; context < PIXEL_CONTEXTS; context++)
        if (merged[context])
            memcpy(encoder->codings + context * SYMBOLS,
                   encoder->codings + group_of(context) * SYMBOLS, SYMBOLS * sizeof(Coding));
}

/* rANS writes from the last symbol to the first, and its bytes from the end to the start. */
typedef struct {
    uint8_t *at, *start;
    const uint16_t *residuals;
    const Coding *codings;
    bool overflow;
} Backwards;

static void put_word(Backwards *out, uint32_t word)
{
    out->overflow |= out->at - out->start < (ptrdiff_t)sizeof word;
    if (!out->overflow)
        memcpy(out->at -= sizeof word, &word, sizeof word);
}

/* Leaves the state below 2^63 after a symbol that has so many slots of 2^bits. */
static inline uint64_t shrunk(uint64_t state, unsigned slots, int bits, Backwards *out)
{
    if (state >> (63 - bits) < slots)
        return state;
    put_word(out, (uint32_t)state);
    return state >> 32;
}

static inline uint64_t shrunk_for(uint64_t state, const Coding *coding, Backwards *out)
{
    return shrunk(state, (1U << FREQUENCY_BITS) - coding->complement, FREQUENCY_BITS, out);
}

static inline uint64_t grown(uint64_t state, const Coding *coding)
{
    return state + coding->bias +
           (high_product(state, coding->reciprocal) >> coding->shift) * coding->complement;
}

/* Puts what follows an escape, and makes room for the symbol. */
__attribute__((noinline)) static uint64_t prepare(uint64_t state, const Coding *coding,
                                                  Backwards *out)
{
    if (!coding->limit) {
        const unsigned residual = *--out->residuals;
        const int size_class = escape_class(residual), bits = escape_bits(size_class);
        const int context = escape_context((int)(coding - out->codings) / SYMBOLS);
        const Coding *of_class = &out->codings[context * SYMBOLS + size_class];
        state = shrunk(state, 1, bits, out) << bits | (residual - escape_base(size_class));
        state = grown(shrunk_for(state, of_class, out), of_class);
    }
    return shrunk_for(state, coding, out);
}

static inline uint64_t put_symbol(uint64_t state, const Coding *coding, Backwards *out)
{
    if (__builtin_expect((uint16_t)(state >> (63 - FREQUENCY_BITS)) >= coding->limit, 0))
        state = prepare(state, coding, out);
    return grown(state, coding);
}

__attribute__((noinline)) static void write_symbols(BitWriter *writer, const Encoder *encoder,
                                                    int width, int height)
{
    Backwards out = {writer->end, writer->at, encoder->residuals + encoder->escapes,
                     encoder->codings, false};
    const uint16_t *symbols = encoder->symbols + (size_t)width * height;
    uint64_t states[STATES];
    for (int i = 0; i < STATES; i++)
        states[i] = LEAST_STATE;
    for (int index = diagonal_count(width, height); index--;) {
        const int count = diagonal_length(width, height, index);
        for (int i = count % STATES; i--;)
            states[i] = put_symbol(states[i], &encoder->codings[*--symbols], &out);
        for (int rounds = count / STATES; rounds--;) {
            symbols -= STATES;
#pragma GCC unroll 8
            for (size_t done = 0; done < STATES; done++) {
                const size_t i = STATES - 1 - done;
                states[i] = put_symbol(states[i], &encoder->codings[symbols[i]], &out);
            }
        }
    }
    for (int i = STATES; i--;) {
        put_word(&out, (uint32_t)(states[i] >> 32));
        put_word(&out, (uint32_t)states[i]);
    }
    memmove(writer->at, out.at, (size_t)(writer->end - out.at));
    writer->at += writer->end - out.at;
    writer->overflow |= out.overflow;
}

void plane_encode(BitWriter *writer, const Rows *keys, const Ranking *ranking, int sample_bits)
{
    value_table_write(writer, &ranking->table, sample_bits);
    if (!ranking->table.count)
        return;
    const size_t pixels = (size_t)keys->width * keys->height;
    const int step = usual_step(keys, ranking->allowed);
    Encoder *encoder = allocate_unset(sizeof *encoder + (2 * pixels + LANES) * sizeof(uint16_t), 1);
    memset(encoder->counts, 0, sizeof encoder->counts);
    memset(encoder->allowed, 0, sizeof encoder->allowed);
    encoder->escapes = 0;
    encoder->residuals = encoder->symbols + pixels + LANES;
    find_symbols(encoder, keys, ranking->allowed, step);
    count_symbols(encoder->counts, encoder->symbols, pixels);
    put_bits(writer, step, 8);
    write_distributions(writer, encoder);
    write_symbols(writer, encoder, keys->width, keys->height);
    release(encoder);
}
