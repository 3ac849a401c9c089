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

struct Histogram {
    Tolerance tolerance;
    uint8_t dropped[256]; /* by the exponent: the bits that are not part of a key */
    int order;            /* there are 2^order places */
    size_t used;
    Place *places;
    bool holes, infinity;
};

Histogram *histogram_new(const Tolerance *tolerance)
{
    Histogram *histogram = allocate(1, sizeof *histogram);
    *histogram = (Histogram){.tolerance = *tolerance, .order = 12};
    histogram->places = allocate((size_t)1 << histogram->order, sizeof(Place));
    for (int exponent = 1; !tolerance->whole && exponent < 255; exponent++) {
        const double least = ldexp(tolerance->scale, exponent - 127);
        const int within = ilogb(reach_of(tolerance, least) / 4 / least) + FRACTION_BITS;
        histogram->dropped[exponent] = (uint8_t)clamp_int(within, 0, FRACTION_BITS);
    }
    return histogram;
}

void histogram_free(Histogram *histogram)
{
    if (histogram)
        release(histogram->places);
    release(histogram);
}

static Place *place_of(const Histogram *histogram, uint32_t key)
{
    uint32_t at = key * 0x9e3779b1U >> (32 - histogram->order);
    while (histogram->places[at].pixels && histogram->places[at].key != key)
        at = (at + 1) & ((1U << histogram->order) - 1);
    return &histogram->places[at];
}

static void grow(Histogram *histogram)
{
    Place *old = histogram->places;
    const size_t count = (size_t)1 << histogram->order++;
    histogram->places = allocate(2 * count, sizeof(Place));
    for (size_t i = 0; i < count; i++)
        if (old[i].pixels)
            *place_of(histogram, old[i].key) = old[i];
    release(old);
}

static void add(Histogram *histogram, float sample, int64_t pixels)
{
    histogram->holes |= !(sample > 0);
    histogram->infinity |= sample == INFINITY;
    if (!(sample > 0) || isinf(sample))
        return;
    uint32_t key;
    memcpy(&key, &sample, sizeof key);
    key &= ~0U << histogram->dropped[key >> FRACTION_BITS];
    Place *place = place_of(histogram, key);
    if (place->pixels) {
        place->low = sample < place->low ? sample : place->low;
        place->high = sample > place->high ? sample : place->high;
        place->pixels += pixels;
        return;
    }
    *place = (Place){key, sample, sample, pixels};
    if (2 * ++histogram->used > (size_t)1 << histogram->order)
        grow(histogram);
}

bool histogram_add(Histogram *histogram, const Picture *distances)
{
    const int bits = distances->shape.bits;
    const size_t count = (size_t)distances->shape.width * distances->shape.height;
    if (bits == FLOAT_BITS) {
        for (size_t i = 0; i < count && histogram->used <= MOST_CLUSTERS; i++)
            add(histogram, float_sample(distances->data, i), 1);
        return histogram->used <= MOST_CLUSTERS ||
               fail("has too many different distances for 16-bit codes; give a wider " SETTING(
                   "tolerance"));
    }
    const int top = (1 << bits) - 1;
    uint32_t *pixels = allocate((size_t)top + 1, sizeof *pixels);
    for (size_t i = 0; i < count; i++)
        pixels[bits == 8 ? distances->data[i] : wide_sample(distances->data, i)]++;
    for (int sample = 0; sample <= top; sample++)
        if (pixels[sample])
            add(histogram, (float)(sample == top ? 0 : sample), pixels[sample]);
    release(pixels);
    return true;
}

bool histogram_has_holes(const Histogram *histogram)
{
    return histogram->holes;
}

bool histogram_has_infinity(const Histogram *histogram)
{
    return histogram->infinity;
}

static int by_distance(const void *first, const void *second)
{
    const Cluster *a = first, *b = second;
    return (a->low > b->low) - (a->low < b->low);
}

Cluster *histogram_clusters(const Histogram *histogram, size_t *count)
{
    Cluster *clusters = allocate(histogram->used + 1, sizeof *clusters);
    const double scale = histogram->tolerance.scale;
    *count = 0;
    for (size_t i = 0; i < (size_t)1 << histogram->order; i++) {
        const Place *place = &histogram->places[i];
        if (place->pixels)
            clusters[(*count)++] =
                (Cluster){place->low * scale, place->high * scale, place->pixels};
    }
    qsort(clusters, *count, sizeof *clusters, by_distance);
    return clusters;
}
