#include "base/limits.h"
#include "pack/frame/diagonals.h"
#include "pack/frame/distributions.h"
#include "pack/frame/plane.h"

enum { GUESS_BITS = 8, SLOTS_A_GUESS = 1 << (FREQUENCY_BITS - GUESS_BITS) };

/* A table of every slot would not fit the cache. So the slot's top bits give a guess, which is the
 * symbol or one before it. An escape is never guessed, and so needs no test of its own. */
typedef struct {
    uint8_t guesses[1 << GUESS_BITS];
    struct {
        uint16_t start, frequency;
    } slots[SYMBOLS];
} Lookup;

/* In these units, the place of a context's lookup fits 16 bits. */
enum { LOOKUP_UNIT = 8 };
_Static_assert(sizeof(Lookup) % LOOKUP_UNIT == 0, "lookups begin at whole units");

typedef struct {
    Lookup lookups[CONTEXTS];
    bool sent[CONTEXTS];
    uint16_t symbols[MAX_SIDE / SKEW + 2 * LANES];
    uint64_t states[STATES];
    const uint8_t *at, *end;
    bool damaged;
    ValueTable table;
} Decoder;

static void prepare_lookup(void *target, int context, const uint16_t *frequencies, int count)
{
    Decoder *decoder = target;
    Lookup *lookup = &decoder->lookups[context];
    decoder->sent[context] = true;
    memset(lookup->slots, 0, sizeof lookup->slots);
    for (int symbol = 0, start = 0, guessed = 0; symbol < count; symbol++) {
        lookup->slots[symbol].start = (uint16_t)start;
        lookup->slots[symbol].frequency = frequencies[symbol];
        start += frequencies[symbol];
        for (; guessed * SLOTS_A_GUESS < start; guessed = (start - 1) / SLOTS_A_GUESS + 1)
            memset(lookup->guesses + guessed, min_int(symbol, ESCAPE - 1),
                   (size_t)((start - 1) / SLOTS_A_GUESS + 1 - guessed));
    }
}

static inline uint32_t get_word(Decoder *decoder)
{
    uint32_t word = 0;
    if (decoder->end - decoder->at < (ptrdiff_t)sizeof word) {
        decoder->damaged = true;
        return 0;
    }
    memcpy(&word, decoder->at, sizeof word);
    decoder->at += sizeof word;
    return word;
}

static inline uint64_t refilled(uint64_t state, Decoder *decoder)
{
    return __builtin_expect(state < LEAST_STATE, 0) ? state << 32 | get_word(decoder) : state;
}

/* Tries each symbol from `found` on. */
static inline uint64_t search(uint64_t state, Decoder *decoder, const Lookup *lookup,
                              uint16_t *found)
{
    const uint32_t slot = state % (1 << FREQUENCY_BITS);
    for (int symbol = *found; symbol < SYMBOLS; symbol++) {
        const uint32_t offset = slot - lookup->slots[symbol].start,
                       frequency = lookup->slots[symbol].frequency;
        if (offset < frequency) {
            *found = (uint16_t)symbol;
            return refilled(frequency * (state >> FREQUENCY_BITS) + offset, decoder);
        }
    }
    decoder->damaged = true;
    return state;
}

/* Where the guess was wrong. */
__attribute__((noinline)) static uint64_t get_rare_symbol(uint64_t state, Decoder *decoder,
                                                          const Lookup *lookup, uint16_t *found,
                                                          uint16_t *residual)
{
    state = search(state, decoder, lookup, found);
    if (*found != ESCAPE)
        return state;
    const Lookup *classes = &decoder->lookups[escape_context((int)(lookup - decoder->lookups))];
    uint16_t size_class = classes->guesses[state % (1 << FREQUENCY_BITS) / SLOTS_A_GUESS];
    state = search(state, decoder, classes, &size_class);
    if (size_class >= ESCAPE_CLASSES) {
        decoder->damaged = true;
        return state;
    }
    const int bits = escape_bits(size_class);
    *residual = (uint16_t)(escape_base(size_class) + (state & ((1U << bits) - 1)));
    return refilled(state >> bits, decoder);
}

static inline uint64_t get_symbol(uint64_t state, Decoder *decoder, const uint16_t *contexts,
                                  uint16_t *residuals, size_t i)
{
    const Lookup *lookup =
        (const void *)((const char *)decoder->lookups + LOOKUP_UNIT * (size_t)contexts[i]);
    const uint64_t slot = state % (1 << FREQUENCY_BITS);
    const size_t guess = lookup->guesses[slot / SLOTS_A_GUESS];
    const uint64_t offset = slot - lookup->slots[guess].start,
                   frequency = lookup->slots[guess].frequency;
    decoder->symbols[i] = (uint16_t)guess;
    if (__builtin_expect(offset >= frequency, 0))
        return get_rare_symbol(state, decoder, lookup, &decoder->symbols[i], &residuals[i]);
    return refilled(frequency * (state >> FREQUENCY_BITS) + offset, decoder);
}

static void read_symbols(Decoder *decoder, const uint16_t *contexts, uint16_t *residuals,
                         size_t count)
{
    uint64_t *states = decoder->states;
    size_t done = 0;
    for (; done + STATES <= count; done += STATES)
#pragma GCC unroll 8
        for (size_t i = 0; i < STATES; i++)
            states[i] = get_symbol(states[i], decoder, contexts, residuals, done + i);
    for (size_t i = 0; done + i < count; i++)
        states[i] = get_symbol(states[i], decoder, contexts, residuals, done + i);
    for (size_t i = 0; i < LANES; i++)
        decoder->symbols[count + i] = HOLE_SYMBOL;
}

static inline void put_samples(const Decoder *decoder, const Diagonals *walk, int index,
                               const Rows *samples, int size)
{
    const ptrdiff_t down = samples->stride - (ptrdiff_t)SKEW * size;
    uint8_t *first = samples->first;
    const int count = walk->count;
    ptrdiff_t at = (ptrdiff_t)index * size + walk->first * down;
#pragma GCC unroll 4
    for (int i = 0; i < count; i++, at += down)
        memcpy(first + at, &decoder->table.samples[decoder->symbols[i]], size);
}

static void read_diagonals(Decoder *decoder, const Rows *samples, int step)
{
    const FrameKernels *kernels = frame_kernels();
    Diagonals walk;
    diagonals_open(&walk, samples->width, samples->height, step);
    for (int i = 0; i < STATES; i++) {
        decoder->states[i] = get_word(decoder);
        decoder->states[i] |= (uint64_t)get_word(decoder) << 32;
    }
    for (int index = 0; index < diagonal_count(samples->width, samples->height); index++) {
        diagonals_predict(&walk, kernels, index, sizeof(Lookup) / LOOKUP_UNIT);
        read_symbols(decoder, walk.now.context, walk.now.residual, walk.count);
        decoder->damaged |=
            kernels->restore(&walk.now, decoder->symbols, walk.padded) >= decoder->table.count;
        if (decoder->damaged)
            break;
        if (samples->sample_bytes == 2)
            put_samples(decoder, &walk, index, samples, 2);
        else
            put_samples(decoder, &walk, index, samples, 4);
    }
    for (int i = 0; i < STATES; i++)
        decoder->damaged |= decoder->states[i] != LEAST_STATE;
    diagonals_close(&walk);
}

static void fill(const Rows *samples, uint32_t sample)
{
    const size_t size = samples->sample_bytes;
    for (size_t at = 0; at < samples->width * size; at++)
        samples->first[at] = (uint8_t)(sample >> 8 * (at & (size - 1)));
    for (int y = 1; y < samples->height; y++)
        memcpy(samples->first + y * samples->stride, samples->first, samples->width * size);
}

static void read_pixels(Decoder *decoder, BitReader *reader, const Rows *samples)
{
    const int step = (int)get_bits(reader, 8);
    memset(decoder->sent, 0, sizeof decoder->sent);
    distributions_read(reader, prepare_lookup, decoder);
    if (reader->damaged)
        return;
    for (int context = CONTEXTS; context--;)
        if (!decoder->sent[context])
            decoder->lookups[context] =
                context < PIXEL_CONTEXTS ? decoder->lookups[group_of(context)] : (Lookup){0};
    decoder->at = reader->bytes + (reader->position + 7) / 8;
    decoder->end = reader->bytes + reader->size;
    decoder->damaged = false;
    read_diagonals(decoder, samples, step);
    reader->position = 8 * (size_t)(decoder->at - reader->bytes);
    reader->damaged = decoder->damaged;
}

void plane_decode(BitReader *reader, const Rows *samples)
{
    Decoder *decoder = allocate_unset(1, sizeof *decoder);
    value_table_read(reader, &decoder->table, 8 * samples->sample_bytes);
    if (!decoder->table.count)
        fill(samples, decoder->table.samples[0]);
    else if (!reader->damaged)
        read_pixels(decoder, reader, samples);
    release(decoder);
}
