#include "base/avx2.h"
#include "base/kernels.h"

#if HAVE_AVX2

AVX2 static void look_up(uint16_t *to, const uint16_t *levels, const uint16_t *table, int width)
{
    if (width < 16)
        row_plain.look_up(to, levels, table, width);
    for (int x = 0; x + 16 <= width; x = next_block(x, width))
        store(to + x, entries(levels + x, table));
}

const RowKernels row_avx2 = {
    .look_up = look_up,
};

#endif
