/* The samples that a stream gives to the levels from far to near. */
#pragma once

#include <stdbool.h>

typedef struct {
    int black; /* stands for level 0 */
    int span;  /* from there to the top level */
} CodedRange;

/* Limited range is 16..235 at 8 bits (E.3.1). A reader clips what lies outside. */
static inline CodedRange coded_range(int bits, bool limited)
{
    return limited ? (CodedRange){16 << (bits - 8), 219 << (bits - 8)}
                   : (CodedRange){0, (1 << bits) - 1};
}
