#include "measure/difference.h"

#include <math.h>

#include "base/number.h"
#include "base/rows.h"

void difference_add(float *squares, const Picture *a, const Picture *b)
{
    const Shape shape = a->shape;
    uint16_t *first, *second, *largest,
        *memory = allocate_rows((uint16_t **[]){&first, &second, &largest}, 3, shape.width);
    for (int y = 0; y < shape.height; y++, squares += shape.width) {
        for (int plane = 0; plane < plane_count(shape); plane++) {
            picture_get_row(a, plane, y >> plane_shift_y(shape, plane), first);
            picture_get_row(b, plane, y >> plane_shift_y(shape, plane), second);
            for (int x = 0, shift = plane_shift_x(shape, plane); x < shape.width; x++)
                largest[x] = (uint16_t)max_int(plane ? largest[x] : 0,
                                               abs(first[x >> shift] - second[x >> shift]));
        }
        for (int x = 0; x < shape.width; x++)
            squares[x] += (float)largest[x] * (float)largest[x] * square_unit(shape.bits);
    }
    free(memory);
}

/* The least difference is already seen against black. */
void difference_draw(Picture *map, float *squares, int frames)
{
    for (size_t i = 0; i < plane_bytes(map->shape, 0); i++) {
        const float grey = fminf(32 + 8 * sqrtf(squares[i] / (float)frames), UINT8_MAX);
        map->data[i] = (uint8_t)(squares[i] > 0 ? grey : 0);
        squares[i] = 0;
    }
}
