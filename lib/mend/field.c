#include "mend/field.h"

#include <string.h>

#include "base/memory.h"
#include "base/picture.h"

void field_size(Field *field, int width, int height)
{
    if (field->at)
        return;
    const ptrdiff_t stride = (width + 2 * FIELD_MARGIN + 2 * LANES - 1) / LANES * LANES;
    uint16_t *memory = allocate_dense((size_t)stride * (height + 2 * FIELD_MARGIN), sizeof *memory);
    *field = (Field){width, height, stride, memory + FIELD_MARGIN * (stride + 1)};
}

void field_free(Field *field)
{
    if (field->at)
        free(field->at - FIELD_MARGIN * (field->stride + 1));
}

void field_pad(const Field *field, int y)
{
    uint16_t *row = field_row(field, y) - FIELD_MARGIN;
    pad_row(row + FIELD_MARGIN, field->width, FIELD_MARGIN);
    for (int i = 1; i <= FIELD_MARGIN && (!y || y == field->height - 1); i++) {
        if (!y)
            memcpy(row - i * field->stride, row, field->stride * sizeof *row);
        if (y == field->height - 1)
            memcpy(row + i * field->stride, row, field->stride * sizeof *row);
    }
}
