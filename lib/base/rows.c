#include "base/rows.h"

#include "base/memory.h"

uint16_t *allocate_rows(uint16_t **const *rows, int count, int width)
{
    enum { LINE = 32 }; /* samples in a cache line, where each row begins */
    const size_t stride = (size_t)(width + 2 * ROW_MARGIN + LINE - 1) / LINE * LINE;
    uint16_t *memory = allocate(count * stride + LINE, sizeof *memory);
    uint16_t *first = memory + (LINE - (uintptr_t)memory / sizeof *memory % LINE) + ROW_MARGIN;
    for (int i = 0; i < count; i++)
        *rows[i] = first + i * stride;
    return memory;
}

void pad_row(uint16_t *row, int width, int margin)
{
    const uint16_t first = row[0], last = row[width - 1];
    for (int i = 0; i < margin; i++)
        row[i - margin] = first;
    for (int i = 0; i < margin; i++)
        row[width + i] = last;
}
