#include "pack/frame/ranking.h"

#include <float.h>

#include "base/number.h"

enum { KEYS = 1 << 16, FRACTION_BITS = 23 };

/* The samples that share a key. Any sample from `lowest` to `highest` can stand for them all. */
typedef struct {
    uint32_t sample; /* the least */
    uint32_t lowest, highest;
    uint32_t grain; /* a power of two; codes that are multiples of it take fewer bits */
    uint16_t key;
} Bin;

/* How far the first sample of a code lies from that of the next, as a part of the widest step.
 * Closer codes leave more pixels a choice, and wider ones make fewer contours. On four sensors,
 * 0.65 to 0.8 did about equally well. */
static const double spacing = 0.7;

static float float_of(uint32_t bits)
{
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static uint32_t bits_of(float value)
{
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

/* A code for the bins from `first` to `last`, as near their middle as may be. */
static uint32_t code_for(const Bin *first, const Bin *last, uint32_t least)
{
    const uint32_t low = last->lowest > least ? last->lowest : least, high = first->highest;
    uint32_t code = first->sample + (last->sample - first->sample) / 2;
    code = code < low ? low : code > high ? high : code;
    const uint32_t below = code & -first->grain;
    return below >= low ? below : below + first->grain <= high ? below + first->grain : code;
}

/* The bins rise, and so do both ends of what they allow. Each code serves as many as it can. */
static void place_codes(ValueTable *table, const Bin *bins, int count)
{
    table->count = 0;
    for (int first = 0, unserved = 0; unserved < count;) {
        while (first < unserved &&
               bins[unserved].lowest + (uint64_t)bins[first].grain - 1 > bins[first].highest)
            first++;
        int last = unserved;
        while (last + 1 < count &&
               bins[last + 1].lowest + (uint64_t)bins[first].grain - 1 <= bins[first].highest)
            last++;
        const uint32_t code = code_for(&bins[first], &bins[last],
                                       table->count ? table->samples[table->count] + 1 : 0);
        table->samples[++table->count] = code;
        for (unserved = last + 1; unserved < count && bins[unserved].lowest <= code;)
            unserved++;
        const double next =
            bins[first].sample + spacing * 2 * (bins[first].highest - bins[first].sample);
        while (first < unserved && (bins[first].sample < next || bins[first].highest <= code))
            first++;
    }
}

static void rank_bins(Ranking *ranking, const Bin *bins, int count)
{
    const uint32_t *codes = ranking->table.samples + 1;
    place_codes(&ranking->table, bins, count);
    for (int i = 0, low = 0, high = 0; i < count; i++) {
        while (codes[low] < bins[i].lowest)
            low++;
        while (high + 1 < ranking->table.count && codes[high + 1] <= bins[i].highest)
            high++;
        ranking->allowed[bins[i].key] = allowing(low, high);
    }
}

static void mark_used(uint8_t *restrict used, const Rows rows)
{
    for (int y = 0; y < rows.height; y++)
#pragma GCC unroll 8
        for (int x = 0; x < rows.width; x++)
            used[sample_at(&rows, x, y, 2)] = 1;
}

static Bin bin_of_word(int word, const Tolerance *tolerance)
{
    const bool fixed = !word || word == UINT16_MAX || is_exact(tolerance);
    const int reach = fixed ? 0 : (int)fmin(reach_of(tolerance, word), KEYS);
    return (Bin){word, fixed ? word : max_int(word - reach, 1),
                 fixed ? word : min_int(word + reach, UINT16_MAX - 1), 1, (uint16_t)word};
}

void rank_words(Ranking *ranking, const Rows *words, const Tolerance *tolerance, uint16_t hole)
{
    enum { GROUP = sizeof(uint64_t) };
    uint8_t *used = allocate(KEYS, 1);
    mark_used(used, *words);
    hole = used[hole] ? hole : UINT16_MAX;
    used[hole] = 0;
    ranking->table.samples[0] = hole;
    ranking->allowed[hole] = ALLOWS_HOLE;
    Bin *bins = allocate_unset(min_int(words->width * words->height, KEYS), sizeof *bins);
    int count = 0;
    for (int group = 0; group < KEYS; group += GROUP) {
        uint64_t marks;
        for (memcpy(&marks, used + group, GROUP); marks; marks &= marks - 1)
            bins[count++] = bin_of_word(group + __builtin_ctzll(marks) / 8, tolerance);
    }
    rank_bins(ranking, bins, count);
    release(bins);
    release(used);
}

void find_masks(uint32_t masks[512], const Tolerance *tolerance, double part)
{
    for (int top = 0; top < 512; top++) {
        const double least = float_of((uint32_t)top << FRACTION_BITS);
        const bool free_to_move = top > 0 && top < 255 && !is_exact(tolerance);
        const int dropped =
            free_to_move ? ilogb(part * reach_of(tolerance, least) / least) + FRACTION_BITS : 0;
        masks[top] = ~0U << clamp_int(dropped, 0, FRACTION_BITS);
    }
}

/* A hash table from floats, without their dropped bits, to keys in the order that they came. */
typedef struct {
    uint32_t masks[512];
    uint32_t samples[KEYS];
    uint32_t pixels[KEYS];
    uint16_t places[2 * KEYS]; /* 1 plus a key, or 0 */
    int count;
} Census;

/* Returns the key, or -1 if there are too many. */
static inline int key_of(Census *census, uint32_t sample)
{
    enum { LONGEST_SEARCH = 256 }; /* against floats that were chosen to collide */
    uint32_t at = sample * 0x9e3779b1U >> 15;
    for (int tried = 0; census->places[at]; at = (at + 1) % (2 * KEYS)) {
        if (census->samples[census->places[at] - 1] == sample)
            return census->places[at] - 1;
        if (++tried == LONGEST_SEARCH)
            return -1;
    }
    if (census->count == MOST_RANKS)
        return -1;
    census->samples[census->count] = sample;
    census->pixels[census->count] = 0;
    census->places[at] = (uint16_t)++census->count;
    return census->count - 1;
}

static bool take_census(Census *census, uint16_t *restrict keys, const Rows floats)
{
    memset(census->places, 0, sizeof census->places);
    census->count = 0;
    for (int y = 0; y < floats.height; y++)
        for (int x = 0; x < floats.width; x++) {
            const uint32_t sample = sample_at(&floats, x, y, 4);
            const int key = key_of(census, sample & census->masks[sample >> FRACTION_BITS]);
            if (key < 0)
                return false;
            census->pixels[key]++;
            *keys++ = (uint16_t)key;
        }
    return true;
}

static bool is_distance(uint32_t sample)
{
    return sample > 0 && sample <= bits_of(FLT_MAX);
}

/* The most common sample that is no distance, or -1. */
static int key_of_hole(const Census *census)
{
    int hole = -1;
    for (int key = 0; key < census->count; key++)
        if (!is_distance(census->samples[key]) &&
            (hole < 0 || census->pixels[key] > census->pixels[hole]))
            hole = key;
    return hole;
}

static Bin bin_of_float(const Census *census, int key, const Tolerance *tolerance)
{
    const uint32_t sample = census->samples[key], mask = census->masks[sample >> FRACTION_BITS];
    if (is_exact(tolerance) || !is_distance(sample))
        return (Bin){sample, sample, sample, 1, (uint16_t)key};
    const double least = float_of(sample), most = float_of(sample | ~mask);
    const double low = fmax(most - reach_of(tolerance, most), FLT_TRUE_MIN),
                 high = fmin(least + reach_of(tolerance, least), FLT_MAX);
    const uint32_t lowest = bits_of((float)low) + ((float)low < low);
    return (Bin){sample, lowest < sample ? lowest : sample,
                 bits_of((float)high) - ((float)high > high), -mask, (uint16_t)key};
}

/* Sorts the keys by their samples, a byte at a time. */
static void sort_keys(uint16_t *keys, uint16_t *spare, const Census *census)
{
    for (int key = 0; key < census->count; key++)
        keys[key] = (uint16_t)key;
    for (int shift = 0; shift < 32; shift += 8) {
        const uint16_t *from = shift % 16 ? spare : keys;
        uint16_t *to = shift % 16 ? keys : spare;
        int starts[257] = {0};
        for (int key = 0; key < census->count; key++)
            starts[1 + (census->samples[key] >> shift & 255)]++;
        for (int byte = 1; byte < 256; byte++)
            starts[byte] += starts[byte - 1];
        for (int i = 0; i < census->count; i++)
            to[starts[census->samples[from[i]] >> shift & 255]++] = from[i];
    }
}

static void rank_census(Ranking *ranking, Census *census, int hole, const Tolerance *tolerance)
{
    uint16_t *order = census->places; /* which is needed no more */
    sort_keys(order, order + KEYS, census);
    Bin *bins = allocate_unset(census->count, sizeof *bins);
    int count = 0;
    for (int i = 0; i < census->count; i++)
        if (order[i] != hole)
            bins[count++] = bin_of_float(census, order[i], tolerance);
    if (hole >= 0)
        ranking->allowed[hole] = ALLOWS_HOLE;
    rank_bins(ranking, bins, count);
    release(bins);
}

/* A bin's width is lost to the tolerance, so wide ones are the last resort. */
bool rank_floats(Ranking *ranking, uint16_t *keys, const Rows *floats, const Tolerance *tolerance)
{
    static const double widths[] = {1.0 / 16, 1};
    Census *census = allocate_unset(1, sizeof *census);
    bool fits = false;
    for (int i = 0; !fits && i < (is_exact(tolerance) ? 1 : COUNT(widths)); i++) {
        find_masks(census->masks, tolerance, widths[i]);
        fits = take_census(census, keys, *floats);
    }
    const int hole = key_of_hole(census);
    ranking->table.samples[0] = hole < 0 ? 0 : census->samples[hole];
    if (fits)
        rank_census(ranking, census, hole, tolerance);
    release(census);
    return fits;
}
