#include "formats/media/unpack.h"

#include <libavutil/imgutils.h>
#include <libavutil/pixdesc.h>

#include "base/number.h"
#include "formats/video/array.h"

bool is_rgb(const AVFrame *frame)
{
    return av_pix_fmt_desc_get(frame->format)->flags & (AV_PIX_FMT_FLAG_RGB | AV_PIX_FMT_FLAG_PAL);
}

bool is_full_range(const AVFrame *frame)
{
    return frame->color_range == AVCOL_RANGE_JPEG ||
           !strncmp(av_get_pix_fmt_name(frame->format), "yuvj", 4);
}

/* Floats come as the bits of a float of 32 bits. */
static void read_line(const AVFrame *frame, int component, int y, uint32_t *to)
{
    static const int shifts[] = {16, 8, 0, 24}; /* of R, G, B and A in a palette's word */
    const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get(frame->format);
    const bool palette = layout->flags & AV_PIX_FMT_FLAG_PAL,
               real = layout->flags & AV_PIX_FMT_FLAG_FLOAT;
    const AVComponentDescriptor *place = &layout->comp[palette ? 0 : component];
    if (real && place->depth == FLOAT_BITS) {
        const uint8_t *row = frame->data[place->plane] +
                             (ptrdiff_t)y * frame->linesize[place->plane] + place->offset;
        for (int x = 0; x < frame->width; x++)
            memcpy(to + x, row + (ptrdiff_t)x * place->step, sizeof *to);
        return;
    }
    av_read_image_line2(to, (const uint8_t **)frame->data, frame->linesize, layout, 0, y,
                        palette ? 0 : component, frame->width, 0, (int)sizeof *to);
    for (int x = 0; palette && x < frame->width; x++)
        to[x] = ((const uint32_t *)(const void *)frame->data[1])[to[x]] >> shifts[component] & 255;
    for (int x = 0; real && x < frame->width; x++)
        memcpy(to + x, &(float){(float)half_float((int)to[x])}, sizeof *to);
}

/* Takes one component. With -1, it takes the one of grey, or the green of RGB that is grey but for
 * a codec's noise. Of floats it then takes the red, and other channels may be empty. */
static bool take_grey(Unpacker *unpacker, const AVFrame *frame, int component)
{
    const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get(frame->format);
    const bool real = layout->flags & AV_PIX_FMT_FLAG_FLOAT, rgb = component < 0 && is_rgb(frame);
    const int bits = real ? FLOAT_BITS : layout->comp[0].depth;
    if (bits < 8)
        return false;
    picture_reshape(&unpacker->plain, (Shape){frame->width, frame->height, bits, CHROMA_400});
    const size_t width = frame->width, size = sample_bytes(unpacker->plain.shape);
    uint32_t *lines = allocate(3 * width, sizeof *lines), *green = lines + width,
             *blue = green + width;
    size_t coloured = 0;
    for (int y = 0; y < frame->height; y++) {
        uint8_t *row = picture_row(&unpacker->plain, 0, y);
        for (int c = 0; c < (rgb ? 3 : 1); c++)
            read_line(frame, max_int(c, component), y, lines + c * width);
        for (size_t x = 0; real && x < width; x++)
            coloured += (green[x] && green[x] != lines[x]) || (blue[x] && blue[x] != lines[x]);
        if (real)
            memcpy(row, lines, width * size);
        for (size_t x = 0; !real && x < width; x++) {
            const int grey = (int)lines[rgb * width + x];
            /* Less near 0, where small numbers in deep channels are data. */
            const int step = 1 << (bits - 8),
                      noise = min_int(4 * step, max_int(4, step + grey / 16));
            coloured += rgb && abs((int)lines[x] - grey) + abs((int)blue[x] - grey) > noise;
            row[x * size + size - 1] = (uint8_t)(grey >> 8);
            row[x * size] = (uint8_t)grey;
        }
    }
    free(lines);
    return coloured <= width * frame->height / 100;
}

/* Of RGB: the only channel that is not 0 everywhere, or -1. */
static int lone_channel(const AVFrame *frame)
{
    uint32_t *line = allocate(frame->width, sizeof *line);
    int used = 0;
    for (int y = 0; y < frame->height && !(used & (used - 1)); y++)
        for (int c = 0; c < 3; c++) {
            read_line(frame, c, y, line);
            for (int x = 0; x < frame->width; x++)
                used |= (line[x] != 0) << c;
        }
    free(line);
    return used && !(used & (used - 1)) ? __builtin_ctz((unsigned)used) : -1;
}

static bool take_channel(Unpacker *unpacker, const AVFrame *frame)
{
    const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get(frame->format);
    const bool alpha = layout->flags & AV_PIX_FMT_FLAG_ALPHA, rgb = is_rgb(frame);
    const char *letters = rgb ? (alpha ? "RGBA" : "RGB") : alpha ? "YA" : "Y";
    const char *letter =
        strlen(unpacker->channel) == 1 ? strchr(letters, *unpacker->channel) : NULL;
    if (!letter)
        return fail("has no channel %.60s; " SETTING("channel") " takes one letter of %s here",
                    unpacker->channel, letters);
    return take_grey(unpacker, frame,
                     !rgb && *letter == 'A' ? layout->nb_components - 1
                                            : (int)(letter - letters)) ||
           fail("is %s, whose channels have too few bits for " SETTING("channel"), layout->name);
}

static Shape shape_for(const Unpacker *unpacker, const AVFrame *frame)
{
    const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get(frame->format);
    Shape shape = {frame->width, frame->height, max_int(layout->comp[0].depth, 8), CHROMA_420};
    if (is_rgb(frame) || shape.bits > 16)
        shape.bits = shape.bits > 8 ? 10 : 8;
    if (!is_rgb(frame) && layout->nb_components < 3)
        shape.chroma = CHROMA_400;
    else if (!is_rgb(frame) && !layout->log2_chroma_h && layout->log2_chroma_w < 2)
        shape.chroma =
            layout->log2_chroma_w && !unpacker->turning.transposed ? CHROMA_422 : CHROMA_444;
    return shape;
}

/* Whether the planes are already as ours. */
static bool is_plain(const AVFrame *frame, Shape shape)
{
    const AVPixFmtDescriptor *given = av_pix_fmt_desc_get(frame->format),
                             *ours = av_pix_fmt_desc_get(libav_format(shape));
    return ours && !is_rgb(frame) &&
           !(given->flags & (AV_PIX_FMT_FLAG_BE | AV_PIX_FMT_FLAG_BITSTREAM)) &&
           given->log2_chroma_w == ours->log2_chroma_w &&
           given->log2_chroma_h == ours->log2_chroma_h &&
           !memcmp(given->comp, ours->comp, ours->nb_components * sizeof *ours->comp);
}

static void copy_planes(Picture *to, const AVFrame *from)
{
    for (int plane = 0; plane < plane_count(to->shape); plane++) {
        const int bytes = plane_width(to->shape, plane) * (int)sample_bytes(to->shape);
        av_image_copy_plane(picture_row(to, plane, 0), bytes, from->data[plane],
                            from->linesize[plane], bytes, plane_height(to->shape, plane));
    }
}

/* By way of a spare frame, since swscale writes a little beyond a row. */
static bool convert(Unpacker *unpacker, const AVFrame *frame)
{
    const Shape shape = unpacker->plain.shape;
    const bool full = !is_rgb(frame) && (is_full_range(frame) || shape.chroma == CHROMA_400);
    AVFrame from = *frame, *spare = allocated(av_frame_alloc());
    *spare = (AVFrame){.width = shape.width,
                       .height = shape.height,
                       .format = libav_format(shape),
                       .color_range = full ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG};
    from.color_range = is_rgb(frame) ? AVCOL_RANGE_JPEG : spare->color_range;
    from.colorspace = AVCOL_SPC_SMPTE170M;
    const bool ok = libav_check(av_frame_get_buffer(spare, 0), av_get_pix_fmt_name(frame->format),
                                "cannot be converted") &&
                    libav_convert(&unpacker->scaler, spare, &from);
    if (ok)
        copy_planes(&unpacker->plain, spare);
    av_frame_free(&spare);
    return ok;
}

/* Colour in floats is linear light, and gets the curve of sRGB. */
static bool convert_linear(Unpacker *unpacker, const AVFrame *frame)
{
    AVFrame *coded = allocated(av_frame_alloc());
    *coded = (AVFrame){.width = frame->width, .height = frame->height, .format = AV_PIX_FMT_RGB48};
    uint32_t *line = allocate(frame->width, sizeof *line);
    bool ok = libav_check(av_frame_get_buffer(coded, 0), av_get_pix_fmt_name(frame->format),
                          "cannot be converted");
    for (int i = 0; ok && i < 3 * frame->height; i++) {
        uint16_t *to = (void *)(coded->data[0] + (ptrdiff_t)(i / 3) * coded->linesize[0]);
        read_line(frame, i % 3, i / 3, line);
        for (int x = 0; x < frame->width; x++) {
            const float light = fminf(fmaxf(float_sample((const uint8_t *)line, x), 0), 1);
            to[3 * x + i % 3] = (uint16_t)lrintf(
                UINT16_MAX *
                (light <= 0.0031308F ? 12.92F * light : 1.055F * powf(light, 1 / 2.4F) - 0.055F));
        }
    }
    ok = ok && convert(unpacker, coded);
    free(line);
    av_frame_free(&coded);
    return ok;
}

static bool flatten(Unpacker *unpacker, const AVFrame *frame)
{
    const Shape shape = shape_for(unpacker, frame);
    const bool plain = is_plain(frame, shape);
    const bool real = av_pix_fmt_desc_get(frame->format)->flags & AV_PIX_FMT_FLAG_FLOAT;
    const bool rgb_depth = unpacker->depth && is_rgb(frame);
    unpacker->mixed = false;
    if (!plain && (rgb_depth || (shape.chroma == CHROMA_400 && (unpacker->depth || !real))) &&
        take_grey(unpacker, frame, rgb_depth ? lone_channel(frame) : -1))
        return true;
    unpacker->mixed = rgb_depth && shape.bits > 8;
    picture_reshape(&unpacker->plain, shape);
    if (plain)
        copy_planes(&unpacker->plain, frame);
    return plain || (real && is_rgb(frame) ? convert_linear : convert)(unpacker, frame);
}

/* Before any conversion, so that grey in RGB keeps its levels beside the colour. */
static bool crop_to_half(const Unpacker *unpacker, AVFrame *frame)
{
    const Turning turning = unpacker->turning;
    Side side = unpacker->side;
    if (is_beside(side) ? turning.mirrored : turning.upside_down)
        side = opposite_side(side);
    if (turning.transposed)
        side = (Side[]){SIDE_NONE, SIDE_BOTTOM, SIDE_TOP, SIDE_LEFT, SIDE_RIGHT}[side];
    Shape half = {.width = frame->width, .height = frame->height};
    if (!halve_shape(&half, side))
        return false;
    frame->crop_left = side == SIDE_RIGHT ? half.width : 0;
    frame->crop_right = side == SIDE_LEFT ? half.width : 0;
    frame->crop_top = side == SIDE_BOTTOM ? half.height : 0;
    frame->crop_bottom = side == SIDE_TOP ? half.height : 0;
    return (av_frame_apply_cropping(frame, AV_FRAME_CROP_UNALIGNED) >= 0 &&
            frame->width == half.width && frame->height == half.height) ||
           fail("is %s, which " SETTING("packed") " cannot halve",
                av_get_pix_fmt_name(frame->format));
}

bool unpack(Unpacker *unpacker, const AVFrame *frame, Picture *picture)
{
    AVFrame part = *frame;
    if (!check_size((Shape){.width = frame->width, .height = frame->height}) ||
        (unpacker->side && !crop_to_half(unpacker, &part)) ||
        !(unpacker->channel ? take_channel : flatten)(unpacker, &part))
        return false;
    *picture = unpacker->plain;
    if (!is_turned(unpacker->turning))
        return true;
    Shape shape = picture->shape;
    if (unpacker->turning.transposed)
        shape = (Shape){shape.height, shape.width, shape.bits, shape.chroma};
    picture_reshape(&unpacker->turned, shape);
    turn_picture(&unpacker->turned, &unpacker->plain, unpacker->turning);
    *picture = unpacker->turned;
    return true;
}

void unpacker_free(Unpacker *unpacker)
{
    sws_freeContext(unpacker->scaler);
    picture_free(&unpacker->plain);
    picture_free(&unpacker->turned);
}
