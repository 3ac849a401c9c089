#include "render/stereo.h"

#include <math.h>
#include <string.h>

#include "base/number.h"

Shape stereo_shape(Shape eye, StereoLayout layout)
{
    eye.width += layout == STEREO_HALF_SIDE_BY_SIDE && eye.width % 2;
    eye.height += layout == STEREO_HALF_TOP_BOTTOM && eye.height % 2;
    eye.width *= layout == STEREO_SIDE_BY_SIDE ? 2 : 1;
    eye.height *= layout == STEREO_TOP_BOTTOM ? 2 : 1;
    if (layout == STEREO_ANAGLYPH && eye.chroma == CHROMA_400)
        eye.chroma = CHROMA_444;
    return eye;
}

/* With an odd size, the eyes share one column or row of subsampled chroma. */
static void put_together(Picture *to, const Picture eyes[2])
{
    const Shape eye = eyes->shape;
    const size_t size = sample_bytes(eye);
    for (int plane = 0; plane < plane_count(eye); plane++) {
        const int width = plane_width(eye, plane), height = plane_height(eye, plane);
        const int right = plane_width(to->shape, plane) - width,
                  down = plane_height(to->shape, plane) - height;
        for (int i = 0; i < 2; i++)
            for (int y = 0; y < height; y++)
                memcpy(picture_row(to, plane, y + i * down) + size * i * right,
                       picture_row(&eyes[i], plane, y), width * size);
    }
}

/* Two columns or two rows of each eye become one. */
static void squeeze_together(Picture *to, const Picture eyes[2], bool beside)
{
    uint16_t *first, *second, *row,
        *memory = allocate_rows((uint16_t **[]){&first, &second, &row}, 3, to->shape.width);
    for (int plane = 0; plane < plane_count(to->shape); plane++) {
        const int width = plane_width(to->shape, plane), height = plane_height(to->shape, plane);
        const int half = ((beside ? width : height) + 1) / 2,
                  last = plane_height(eyes->shape, plane) - 1;
        for (int y = 0; y < height; y++) {
            const int eye = !beside && y >= half, top = beside ? y : 2 * (y - eye * half);
            picture_get_padded_row(&eyes[eye], plane, min_int(top, last), first, 2);
            picture_get_padded_row(&eyes[beside || eye], plane, min_int(top + !beside, last),
                                   second, 2);
            for (int x = 0; x < width; x++) {
                const uint16_t *pair = x < half ? first + 2 * x : second + 2 * (x - half);
                row[x] = (uint16_t)(((beside ? pair[0] + pair[1] : first[x] + second[x]) + 1) / 2);
            }
            picture_put_row(to, plane, y, row);
        }
    }
    free(memory);
}

/* Red is Y + 2 (1 - kr) V. Taking it from the left eye adds the difference to the right eye's
 * planes in these parts. */
static void mix_anaglyph(Picture *to, const Picture eyes[2], int matrix)
{
    const float kr = matrix == 1   ? 0.2126F
                     : matrix == 9 ? 0.2627F
                                   : 0.299F,
                kb = matrix == 1   ? 0.0722F
                     : matrix == 9 ? 0.0593F
                                   : 0.114F;
    const float parts[] = {kr, -kr / (2 * (1 - kb)), 0.5F};
    const Shape shape = to->shape;
    const bool grey = eyes->shape.chroma == CHROMA_400;
    uint16_t *luma[2], *reds[2], *row,
        *memory = allocate_rows((uint16_t **[]){&luma[0], &luma[1], &reds[0], &reds[1], &row}, 5,
                                shape.width);
    for (int y = 0; y < shape.height; y++) {
        for (int i = 0; i < 2; i++) {
            picture_get_row(&eyes[i], 0, y, luma[i]);
            if (!grey)
                picture_get_row(&eyes[i], 2, y >> plane_shift_y(shape, 2), reds[i]);
        }
        for (int plane = 0; plane < 3 && !(y & plane_shift_y(shape, plane)); plane++) {
            const bool blank = grey && plane;
            if (!blank)
                picture_get_row(&eyes[1], plane, y >> plane_shift_y(shape, plane), row);
            for (int x = 0; x < plane_width(shape, plane); x++) {
                const int at = x << plane_shift_x(shape, plane), c = at >> plane_shift_x(shape, 2);
                const float red = (float)(luma[0][at] - luma[1][at]) +
                                  2 * (1 - kr) * (float)(reds[0][c] - reds[1][c]);
                row[x] = (uint16_t)clamp_int((blank ? 1 << (shape.bits - 1) : row[x]) +
                                                 (int)lrintf(parts[plane] * red),
                                             0, (1 << shape.bits) - 1);
            }
            picture_put_row(to, plane, y >> plane_shift_y(shape, plane), row);
        }
    }
    free(memory);
}

void stereo_join(Picture *to, const Picture eyes[2], StereoLayout layout, int matrix)
{
    if (layout == STEREO_ANAGLYPH)
        mix_anaglyph(to, eyes, matrix);
    else if (layout > STEREO_ANAGLYPH)
        squeeze_together(to, eyes, layout == STEREO_HALF_SIDE_BY_SIDE);
    else
        put_together(to, eyes);
}
