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

/* Adds to each of `count` sums the samples that it covers, each by how much of it that is. The
 * weights of a sum add up to `length`. */
static void add_covered(uint64_t *sums, int count, const uint16_t *samples, int length,
                        int64_t weight)
{
    for (int64_t at = 0, i = 0, x = 0; x < count;) {
        const int64_t sum_end = (x + 1) * length, sample_end = (i + 1) * count,
                      end = sum_end < sample_end ? sum_end : sample_end;
        sums[x] += (uint64_t)((end - at) * weight * samples[i]);
        at = end;
        x += end == sum_end;
        i += end == sample_end;
    }
}

/* Each sample is the mean of the area that it covers. */
static void scale_into(Picture *quilt, int plane, const int corner[2], const int size[2],
                       const Picture *view)
{
    const int width = plane_width(view->shape, plane), height = plane_height(view->shape, plane);
    const uint64_t area = (uint64_t)width * height;
    uint64_t *sums = allocate(size[0], sizeof *sums);
    uint16_t *row = allocate(max_int(width, size[0]), sizeof *row);
    for (int64_t at = 0, line = 0, y = 0; y < size[1];) {
        const int64_t row_end = (y + 1) * height, line_end = (line + 1) * size[1],
                      end = row_end < line_end ? row_end : line_end;
        picture_get_row(view, plane, (int)line, row);
        add_covered(sums, size[0], row, width, end - at);
        at = end;
        line += end == line_end;
        if (end < row_end)
            continue;
        uint8_t *to = picture_row(quilt, plane, corner[1] + (int)y++) +
                      corner[0] * sample_bytes(quilt->shape);
        for (int x = 0; x < size[0]; sums[x++] = 0)
            row[x] = (uint16_t)((sums[x] + area / 2) / area);
        picture_put_row(&(Picture){{size[0], 1, quilt->shape.bits, CHROMA_400}, to}, 0, 0, row);
    }
    free(row);
    free(sums);
}

void quilt_put(Picture *quilt, int columns, int rows, int index, const Picture *view)
{
    const Shape shape = quilt->shape;
    const int tile[] = {shape.width / columns, shape.height / rows};
    const int origin[] = {index % columns * tile[0],
                          shape.height - (index / columns + 1) * tile[1]};
    for (int plane = 0; plane < plane_count(shape); plane++) {
        const int shifts[] = {plane_shift_x(shape, plane), plane_shift_y(shape, plane)};
        int corner[2], size[2];
        for (int i = 0; i < 2; i++) {
            corner[i] = origin[i] >> shifts[i];
            size[i] = ((origin[i] + tile[i] + shifts[i]) >> shifts[i]) - corner[i];
        }
        scale_into(quilt, plane, corner, size, view);
    }
}
