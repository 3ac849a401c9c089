#include "pack/ffv1/slice.h"

#include <string.h>

enum { BORDER = 2 };

SliceRows slice_rows_new(int width)
{
    const size_t stride = (size_t)width + 2 * BORDER;
    Sample *memory = allocate(5 * stride, sizeof *memory), *first = memory + BORDER;
    return (SliceRows){
        width, first, first + stride, first + 2 * stride, first + 3 * stride, first + 4 * stride,
        memory};
}

void slice_rows_free(SliceRows *rows)
{
    release(rows->memory);
}

void slice_rows_clear(SliceRows *rows)
{
    memset(rows->memory, 0, 3 * ((size_t)rows->width + 2 * BORDER) * sizeof *rows->memory);
}

void slice_rows_take(SliceRows *rows, const Picture *picture, int left, int y)
{
    const uint8_t *from = picture_row(picture, 0, y) + left * sample_bytes(picture->shape);
    if (picture->shape.bits > 8)
        memcpy(rows->row, from, rows->width * sizeof *rows->row);
    else
        for (int x = 0; x < rows->width; x++)
            rows->row[x] = from[x];
}

void slice_rows_give(const SliceRows *rows, Picture *picture, int left, int y)
{
    uint8_t *restrict to = picture_row(picture, 0, y) + left * sample_bytes(picture->shape);
    const SliceRows from = *rows;
    if (picture->shape.bits > 8)
        memcpy(to, from.row, from.width * sizeof *from.row);
    else
        for (int x = 0; x < from.width; x++)
            to[x] = (uint8_t)from.row[x];
}

/* The second loop is residual_of() and median_prediction() in 16 bits, which vectorises. */
void slice_rows_analyse(SliceRows *rows, const ContextTables *contexts, int bits)
{
    const SliceRows in = *rows;
    int16_t *restrict found = rows->contexts, *restrict residuals = rows->residuals;
    for (int x = 0; x < in.width; x++)
        found[x] =
            (int16_t)(context_from_above(contexts, &in, x) +
                      context_from_left(contexts, in.row[x - 2], in.row[x - 1], in.above[x - 1]));
    const uint16_t half = (uint16_t)(1 << (bits - 1)), mask = (uint16_t)(2 * half - 1);
    for (int x = 0; x < in.width; x++) {
        const Sample left = in.row[x - 1], top = in.above[x];
        const Sample low = (Sample)(left < top ? left : top),
                     high = (Sample)(left < top ? top : left);
        const Sample above_low = (Sample)(in.above[x - 1] < low ? low : in.above[x - 1]);
        const Sample corner = (Sample)(above_low < high ? above_low : high);
        const int16_t flip = (int16_t)(found[x] < 0 ? -1 : 0);
        const int16_t difference = (int16_t)(((in.row[x] - left - top + corner) ^ flip) - flip);
        residuals[x] = (int16_t)(((difference + half) & mask) - half);
        found[x] = (int16_t)((found[x] ^ flip) - flip);
    }
}

void slice_rows_advance(SliceRows *rows)
{
    Sample *spent = rows->higher;
    rows->higher = rows->above;
    rows->above = rows->row;
    rows->row = spent;
    rows->row[-1] = rows->above[0];
    rows->above[rows->width] = rows->above[rows->width - 1];
}

Ffv1Slice slice_new(const Parameters *parameters, int index)
{
    const int left = slice_left(parameters, index);
    return (Ffv1Slice){.parameters = parameters,
                       .index = index,
                       .left = left,
                       .rows = slice_rows_new(slice_left(parameters, index + 1) - left),
                       .states = allocate(parameters->contexts.count, sizeof(States))};
}

void slice_free(Ffv1Slice *slice)
{
    slice_rows_free(&slice->rows);
    release(slice->states);
    buffer_free(&slice->bytes);
}

static RangeCoder resume(Ffv1Slice *slice, size_t symbols)
{
    slice->coder.at = (uint8_t *)buffer_room(&slice->bytes, symbols * MOST_SYMBOL_BYTES);
    return slice->coder;
}

static void suspend(Ffv1Slice *slice, RangeCoder coder)
{
    slice->bytes.length += (size_t)(coder.at - slice->coder.at);
    slice->coder = coder;
}

void slice_begin(Ffv1Slice *slice, bool key_frame)
{
    const Parameters *parameters = slice->parameters;
    if (key_frame)
        states_reset(slice->states, parameters);
    slice->rows_left = parameters->shape.height;
    slice_rows_clear(&slice->rows);
    buffer_clear(&slice->bytes);
    slice->coder = range_coder_at(NULL, &parameters->transitions);
    const bool stamped = key_frame && parameters->stamp;
    const int *aspect = stamped ? (const int[]){0, parameters->stamp} : parameters->aspect;
    const int header[SLICE_HEADER_FIELDS] = {
        slice->index,          /* slice_x */
        0,                     /* slice_y */
        0,                     /* slice_width - 1 */
        0,                     /* slice_height - 1 */
        0,                     /* quant_table_set_index of luma */
        0,                     /* and of the chroma that is not there */
        parameters->structure, /* picture_structure */
        aspect[0],             /* sar_num */
        aspect[1],             /* sar_den */
    };
    RangeCoder coder = resume(slice, 2 * COUNT(header));
    if (!slice->index)
        put_bin(&coder, &(uint8_t){EVEN_STATE}, key_frame); /* keyframe */
    States states;
    memset(states, EVEN_STATE, sizeof states);
    for (int i = 0; i < COUNT(header); i++)
        put_symbol(&coder, states, header[i], false);
    suspend(slice, coder);
}

/* FFmpeg refuses a frame of less than a byte for 1024 pixels, and a flat one takes 0.7 of that.
 * Nothing may follow the samples. But a decoder keeps only the low bits of a difference, so a slice
 * that is short gives those of its last rows eight more: a 1, and seven of noise. Returns how many
 * samples of the row it has coded so. */
static int code_padded(Ffv1Slice *slice, RangeCoder *coder)
{
    const Shape shape = slice->parameters->shape;
    const SliceRows *rows = &slice->rows;
    const size_t least = (size_t)rows->width * shape.height / 1024 + 1;
    if (slice->rows_left > 1 + shape.height / 512)
        return 0;
    uint32_t noise = (uint32_t)slice->rows_left;
    int x = 0;
    for (; x < rows->width; x++) {
        if (slice->bytes.length + (size_t)(coder->at - slice->coder.at) + SLICE_FOOTER_BYTES >=
            least)
            break;
        noise = noise * 1664525 + 1013904223;
        const int padding = (int)(128 | noise >> 25) << shape.bits;
        put_symbol(coder, slice->states[rows->contexts[x]], rows->residuals[x] + padding, true);
    }
    return x;
}

void slice_code_row(Ffv1Slice *slice)
{
    slice_rows_analyse(&slice->rows, &slice->parameters->contexts, slice->parameters->shape.bits);
    const SliceRows rows = slice->rows;
    States *states = slice->states;
    RangeCoder coder = resume(slice, rows.width);
    RangeCoder padded = coder; /* a copy, so that the coder stays in registers */
    const int first = code_padded(slice, &padded);
    coder = padded;
    for (int x = first; x < rows.width; x++) /* sample_difference */
        put_symbol(&coder, states[rows.contexts[x]], rows.residuals[x], true);
    suspend(slice, coder);
    slice_rows_advance(&slice->rows);
    slice->rows_left--;
}

bool slice_end(Ffv1Slice *slice)
{
    RangeCoder coder = resume(slice, 1);
    range_coder_finish(&coder);
    suspend(slice, coder);
    const size_t size = slice->bytes.length;
    for (int shift = 16; shift >= 0; shift -= 8)
        buffer_add_char(&slice->bytes, (int)(size >> shift & 0xff)); /* slice_size */
    buffer_add_char(&slice->bytes, 0);                               /* error_status */
    add_crc_parity(&slice->bytes);                                   /* slice_crc_parity */
    return size < 1 << 24;
}
