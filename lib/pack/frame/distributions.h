/* How often each symbol comes in each context, as a frame sends it and as rANS needs it. */
#pragma once

#include "pack/frame/bits.h"
#include "pack/frame/kernels.h"

enum {
    /* After the contexts of pixels come those that rare ones share, and two for escapes. */
    SURFACE_GROUPS = 63,
    GROUPS = SURFACE_GROUPS + 16,
    CONTEXTS = PIXEL_CONTEXTS + GROUPS + 2,
    FREQUENCY_BITS = 15,
    STATES = 8, /* of rANS, which take turns so that their lookups overlap */
};

/* A state lies from here up to 2^32 times as much. */
#define LEAST_STATE (UINT64_C(1) << 31)

/* Gets each context that occurs. The frequencies of `count` symbols sum to 2^FREQUENCY_BITS. */
typedef void DistributionTaker(void *target, int context, const uint16_t *frequencies, int count);

/* A pixel's context that is not sent uses this one, which looks only at the nearest neighbours. */
static inline int group_of(int context)
{
    return PIXEL_CONTEXTS + (context < SURFACE_CONTEXTS
                                 ? (context + 8) / 18
                                 : SURFACE_GROUPS + (context - SURFACE_CONTEXTS) % 16);
}

/* `counts` has SYMBOLS for each context. Moves those that would not pay for their own distribution
 * to their group, and marks them. */
void distributions_merge(uint32_t *counts, bool merged[PIXEL_CONTEXTS]);
void distributions_write(BitWriter *writer, const uint32_t *counts, DistributionTaker *take,
                         void *target);
void distributions_read(BitReader *reader, DistributionTaker *take, void *target);

enum { ESCAPE_CLASSES = 15 };

/* Each context has too few escapes to learn their classes from. */
static inline int escape_context(int context)
{
    return PIXEL_CONTEXTS + GROUPS + (context >= SURFACE_CONTEXTS);
}

/* There are two classes for each power of two below 128, and then one. */
static inline int escape_class(unsigned residual)
{
    const int exponent = bit_length(residual | 16) - 1;
    return exponent < 7 ? 2 * (exponent - 4) + (int)(residual >> (exponent - 1) & 1) : exponent - 1;
}

static inline int escape_bits(int size_class)
{
    return size_class < 6 ? 3 + size_class / 2 : size_class + 1;
}

static inline unsigned escape_base(int size_class)
{
    return (size_class < 6 ? 2U + size_class % 2 : 1U) << escape_bits(size_class);
}
