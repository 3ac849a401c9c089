#include "pack/code_ranges.h"

static const Allowed hole = {0, 0}, no_code = {1, 0};

static Allowed allowed_or_marked(const Codebook *book, double distance, Allowed near)
{
    const Allowed allowed = codebook_allows(book, distance, near);
    return allowed.count ? allowed : no_code;
}

CodeLookup code_lookup_new(const Codebook *book, int bits)
{
    CodeLookup lookup = {book, NULL,
                         allocate(book->distances.count + MOST_CHOICES, sizeof(uint16_t))};
    for (size_t i = 0; i < book->distances.count; i++)
        lookup.samples[i] = (uint16_t)sample_of_code(book, (int)i);
    if (bits == FLOAT_BITS)
        return lookup;
    lookup.by_sample = allocate((size_t)1 << bits, sizeof(Allowed));
    Allowed near = hole;
    for (int sample = 1; sample < (1 << bits) - 1; sample++) {
        near = codebook_allows(book, sample, near);
        lookup.by_sample[sample] = near.count ? near : no_code;
    }
    return lookup;
}

void code_lookup_free(CodeLookup *lookup)
{
    release(lookup->by_sample);
    release(lookup->samples);
}

CodeRanges code_ranges_new(int left, int width, int height, bool with_run_lengths)
{
    const size_t count = (size_t)width * height;
    return (CodeRanges){left, width, allocate(count, sizeof(Allowed)),
                        with_run_lengths ? allocate(count, sizeof(uint64_t)) : NULL};
}

void code_ranges_free(CodeRanges *ranges)
{
    release(ranges->allowed);
    release(ranges->run_lengths);
}

static void find_for_floats(Allowed *allowed, int width, const Codebook *book, const uint8_t *row)
{
    /* A whole number that has become a float is only exact up to here. */
    const float most = book->tolerance.whole ? 0x1p24F - 1 : INFINITY;
    Allowed last = hole;
    float before = 0;
    for (int x = 0; x < width; x++) {
        const float sample = float_sample(row, x);
        if (sample > 0 && sample != before) {
            last = sample > most ? no_code
                                 : allowed_or_marked(book, sample * book->tolerance.scale, last);
            before = sample;
        }
        allowed[x] = sample > 0 ? last : hole;
    }
}

/* From the bottom up. A hole passes on what lies below it, since it can carry any code down. */
static void count_run_lengths(CodeRanges *ranges, int height)
{
    const uint64_t ones = 0x0101010101010101;
    const int width = ranges->width;
    Allowed *below = allocate(width, sizeof *below);
    uint64_t *below_run_lengths = allocate(width, sizeof *below_run_lengths);
    for (ptrdiff_t y = height - 1; y >= 0; y--)
        for (int x = 0; x < width; x++) {
            const Allowed allowed = ranges->allowed[y * width + x];
            if (!allowed.count)
                continue;
            const int shift = 8 * (allowed.first - below[x].first);
            const uint64_t run_lengths = abs(shift) >= 64 ? 0
                                         : shift >= 0     ? below_run_lengths[x] >> shift
                                                          : below_run_lengths[x] << -shift;
            const uint64_t longer = run_lengths + ones;
            ranges->run_lengths[y * width + x] = run_lengths;
            below_run_lengths[x] =
                (longer - (longer >> 4 & ones)) & ~0ULL >> (64 - 8 * allowed.count);
            below[x] = allowed;
        }
    release(below);
    release(below_run_lengths);
}

int64_t code_ranges_find(CodeRanges *ranges, const CodeLookup *lookup, const Picture *distances)
{
    const Shape shape = distances->shape;
    const int width = ranges->width;
    for (int y = 0; y < shape.height; y++) {
        Allowed *allowed = ranges->allowed + (size_t)y * width;
        const uint8_t *row = picture_row(distances, 0, y) + ranges->left * sample_bytes(shape);
        if (!lookup->by_sample)
            find_for_floats(allowed, width, lookup->book, row);
        for (int x = 0; lookup->by_sample && x < width; x++)
            allowed[x] = lookup->by_sample[shape.bits == 8 ? row[x] : wide_sample(row, x)];
        int missing = 0;
        for (int x = 0; x < width; x++)
            missing |= allowed[x].count ? 0 : allowed[x].first;
        for (int x = 0; missing && x < width; x++)
            if (!allowed[x].count && allowed[x].first)
                return (int64_t)y * shape.width + ranges->left + x;
    }
    if (ranges->run_lengths)
        count_run_lengths(ranges, shape.height);
    return -1;
}

void code_ranges_measure(const CodeRanges *ranges, const Codebook *book, const Picture *distances,
                         int y, const uint8_t *picks, PackErrors *errors)
{
    const Shape shape = distances->shape;
    const Allowed *allowed = ranges->allowed + (size_t)y * ranges->width;
    const size_t start = (size_t)y * shape.width + ranges->left;
    const double *codes = book->distances.at, scale = book->tolerance.scale;
    const Picture picture = *distances;
    PackErrors worst = *errors;
    for (int x = 0; x < ranges->width; x++) {
        if (!allowed[x].count)
            continue;
        const double distance = sample_value(&picture, start + x) * scale;
        const double error = fabs(codes[allowed[x].first + picks[x]] - distance);
        if (error > worst.length || error > worst.share * distance * (1 + 1e-12))
            worst = (PackErrors){fmax(worst.length, error), fmax(worst.share, error / distance)};
    }
    *errors = worst;
}
