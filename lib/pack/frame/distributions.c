#include "pack/frame/distributions.h"

#include <math.h>

#include "base/number.h"

enum { LARGEST_ROOT = 1 << 13 };

/* A count is uncertain by its square root, so that is what is sent. Coarser or finer steps than
 * these took more bytes. */
static uint32_t root_of(uint32_t count)
{
    return (uint32_t)(0.7F * sqrtf((float)count) + 0.5F);
}

static void pass_on(const uint32_t *roots, int count, int context, DistributionTaker *take,
                    void *target)
{
    uint64_t total = 0;
    int spare = 1 << FREQUENCY_BITS, largest = 0;
    for (int i = 0; i < count; i++) {
        total += (uint64_t)roots[i] * roots[i];
        spare -= roots[i] > 0;
        largest = roots[i] > roots[largest] ? i : largest;
    }
    const uint64_t scale = ((uint64_t)spare << 32) / (total + !total);
    uint16_t frequencies[SYMBOLS] = {0};
    int left = 1 << FREQUENCY_BITS;
    for (int i = 0; i < count; i++) {
        frequencies[i] = (uint16_t)((roots[i] > 0) + (scale * roots[i] * roots[i] >> 32));
        left -= frequencies[i];
    }
    frequencies[largest] = (uint16_t)(frequencies[largest] + left);
    take(target, context, frequencies, count);
}

/* Symbols two apart have the same sign, and are about as likely. */
static int order_for(const uint32_t *roots, int symbol)
{
    return symbol < 2 ? symbol
                      : bit_length((roots[symbol - 1] + (symbol > 2 ? roots[symbol - 2] : 0)) / 8);
}

/* To within a hundredth. */
static float quick_log2(float value)
{
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    const float fraction = (float)(int32_t)(bits & 0x7fffff) * 0x1p-23F;
    return (float)(int32_t)(bits >> 23) - 127 + fraction + 0.346F * fraction * (1 - fraction);
}

static uint32_t sum_of(const uint32_t *counts)
{
    uint32_t sum = 0;
    for (int i = 0; i < SYMBOLS; i++)
        sum += counts[i];
    return sum;
}

/* Whether the bits that its own distribution saves are more than about those that it takes. */
static bool pays(const uint32_t *own, uint32_t sum, const float *group_bits)
{
    const float all = quick_log2((float)sum);
    float saved = -5;
    int count = SYMBOLS;
    while (!own[count - 1])
        count--;
    for (int i = 0; i < count; i++) {
        const float times = (float)(int32_t)own[i], log = quick_log2(times + (float)!own[i]);
        saved += times * (group_bits[i] - all + log) - 1 - (own[i] ? 1.5F + log / 2 : 0);
    }
    return saved > 0;
}

void distributions_merge(uint32_t *counts, bool merged[PIXEL_CONTEXTS])
{
    uint32_t of_group[GROUPS][SYMBOLS] = {0}, sums[PIXEL_CONTEXTS];
    float bits[GROUPS][SYMBOLS];
    for (int context = 0; context < PIXEL_CONTEXTS; context++) {
        const uint32_t *own = counts + context * SYMBOLS;
        uint32_t *group = of_group[group_of(context) - PIXEL_CONTEXTS];
        sums[context] = sum_of(own);
        for (int i = 0; i < SYMBOLS; i++)
            group[i] += own[i];
    }
    for (int group = 0; group < GROUPS; group++) {
        const float all = quick_log2((float)sum_of(of_group[group]));
        for (int i = 0; i < SYMBOLS; i++)
            bits[group][i] = all - quick_log2((float)(int32_t)of_group[group][i]);
    }
    for (int context = 0; context < PIXEL_CONTEXTS; context++) {
        uint32_t *own = counts + context * SYMBOLS, *group = counts + group_of(context) * SYMBOLS;
        merged[context] =
            sums[context] && !pays(own, sums[context], bits[group_of(context) - PIXEL_CONTEXTS]);
        for (int i = 0; merged[context] && i < SYMBOLS; i++) {
            group[i] += own[i];
            own[i] = 0;
        }
    }
}

void distributions_write(BitWriter *writer, const uint32_t *counts, DistributionTaker *take,
                         void *target)
{
    int unused = 0;
    for (int context = 0; context < CONTEXTS; context++, counts += SYMBOLS) {
        uint32_t roots[SYMBOLS];
        if (!sum_of(counts)) {
            unused++;
            continue;
        }
        int count = SYMBOLS;
        while (!counts[count - 1])
            count--;
        put_golomb(writer, unused, 0);
        put_golomb(writer, count - 1, 2);
        for (int i = 0; i < count; i++) {
            roots[i] = root_of(counts[i]);
            put_golomb(writer, roots[i] - (i == count - 1), order_for(roots, i));
        }
        pass_on(roots, count, context, take, target);
        unused = 0;
    }
    put_golomb(writer, unused, 0);
}

void distributions_read(BitReader *reader, DistributionTaker *take, void *target)
{
    uint64_t context = get_golomb(reader, 0);
    for (; context < CONTEXTS && !reader->damaged; context += 1 + get_golomb(reader, 0)) {
        uint32_t roots[SYMBOLS];
        const uint64_t count = 1 + get_golomb(reader, 2);
        reader->damaged |= count > SYMBOLS;
        for (int i = 0; i < (int)count && !reader->damaged; i++) {
            const uint64_t root = get_golomb(reader, order_for(roots, i)) + (i == (int)count - 1);
            reader->damaged |= root > LARGEST_ROOT;
            roots[i] = (uint32_t)root;
        }
        if (reader->damaged)
            return;
        pass_on(roots, (int)count, (int)context, take, target);
    }
    reader->damaged |= context != CONTEXTS;
}
