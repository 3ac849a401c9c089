#include "pack/histogram.h"

#include <string.h>

#include "base/number.h"

enum { FRACTION_BITS = 23, MOST_CLUSTERS = 1 << 21 };

/* A cluster is the floats that share their leading bits, which are its key. */
typedef struct {
    uint32_t key;
    float low, high;
    int64_t pixels; /* 0 for a free place */
} Place;

struct Census {
    Tolerance tolerance;
    uint8_t dropped[256]; /* by the exponent: the bits that are not part of a key */
    int order;            /* there are 2^order places */
    size_t used;
    Place *places;
    bool holes, infinity;
};

Census *census_new(const Tolerance *tolerance)
{
    Census *census = allocate(1, sizeof *census);
    *census = (Census){.tolerance = *tolerance, .order = 12};
    census->places = allocate((size_t)1 << census->order, sizeof(Place));
    for (int exponent = 1; !tolerance->whole && exponent < 255; exponent++) {
        const double least = ldexp(tolerance->scale, exponent - 127);
        const int within = ilogb(reach_of(tolerance, least) / 4 / least) + FRACTION_BITS;
        census->dropped[exponent] = (uint8_t)clamp_int(within, 0, FRACTION_BITS);
    }
    return census;
}

void census_free(Census *census)
{
    if (census)
        free(census->places);
    free(census);
}

static Place *place_of(const Census *census, uint32_t key)
{
    uint32_t at = key * 0x9e3779b1U >> (32 - census->order);
    while (census->places[at].pixels && census->places[at].key != key)
        at = (at + 1) & ((1U << census->order) - 1);
    return &census->places[at];
}

static void grow(Census *census)
{
    Place *old = census->places;
    const size_t count = (size_t)1 << census->order++;
    census->places = allocate(2 * count, sizeof(Place));
    for (size_t i = 0; i < count; i++)
        if (old[i].pixels)
            *place_of(census, old[i].key) = old[i];
    free(old);
}

static void add(Census *census, float sample, int64_t pixels)
{
    census->holes |= !(sample > 0);
    census->infinity |= sample == INFINITY;
    if (!(sample > 0) || isinf(sample))
        return;
    uint32_t key;
    memcpy(&key, &sample, sizeof key);
    key &= ~0U << census->dropped[key >> FRACTION_BITS];
    Place *place = place_of(census, key);
    if (place->pixels) {
        place->low = sample < place->low ? sample : place->low;
        place->high = sample > place->high ? sample : place->high;
        place->pixels += pixels;
        return;
    }
    *place = (Place){key, sample, sample, pixels};
    if (2 * ++census->used > (size_t)1 << census->order)
        grow(census);
}

bool census_add(Census *census, const Picture *distances)
{
    const int bits = distances->shape.bits;
    const size_t count = (size_t)distances->shape.width * distances->shape.height;
    if (bits == FLOAT_BITS) {
        for (size_t i = 0; i < count && census->used <= MOST_CLUSTERS; i++)
            add(census, float_sample(distances->data, i), 1);
        return census->used <= MOST_CLUSTERS ||
               fail("has too many different distances for 16-bit codes; give a wider --tolerance");
    }
    const int top = (1 << bits) - 1;
    uint32_t *pixels = allocate((size_t)top + 1, sizeof *pixels);
    for (size_t i = 0; i < count; i++)
        pixels[bits == 8 ? distances->data[i] : wide_sample(distances->data, i)]++;
    for (int sample = 0; sample <= top; sample++)
        if (pixels[sample])
            add(census, (float)(sample == top ? 0 : sample), pixels[sample]);
    free(pixels);
    return true;
}

bool census_has_holes(const Census *census)
{
    return census->holes;
}

bool census_has_infinity(const Census *census)
{
    return census->infinity;
}

static int by_distance(const void *first, const void *second)
{
    const Cluster *a = first, *b = second;
    return (a->low > b->low) - (a->low < b->low);
}

Cluster *census_clusters(const Census *census, size_t *count)
{
    Cluster *clusters = allocate(census->used + 1, sizeof *clusters);
    const double scale = census->tolerance.scale;
    *count = 0;
    for (size_t i = 0; i < (size_t)1 << census->order; i++) {
        const Place *place = &census->places[i];
        if (place->pixels)
            clusters[(*count)++] =
                (Cluster){place->low * scale, place->high * scale, place->pixels};
    }
    qsort(clusters, *count, sizeof *clusters, by_distance);
    return clusters;
}
