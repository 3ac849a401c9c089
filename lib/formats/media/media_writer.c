#include "formats/media/media_writer.h"

#include <libavutil/crc.h>
#include <libavutil/intreadwrite.h>
#include <libavutil/pixdesc.h>

#include "convert/levels.h"
#include "convert/metric.h"
#include "formats/media/codec_choice.h"
#include "formats/media/ffv1_writer.h"
#include "formats/media/pictures/picture_files.h"
#include "formats/video/array.h"

typedef struct {
    const char *name;
    FileKind kind;
    VideoFormat format;
    CodecChoice choice;
    int eyes;
    bool levels;    /* the luma is kept, whatever else changes */
    Picture scaled; /* to the codec's bits, where levels have others */
    uint16_t *table;
    struct SwsContext *scaler, *rgb_scaler;
    AVCodecContext *codec;
    AVFrame *frame;
    AVPacket *packet;
    Muxer *muxer;
    PictureFiles *files;
    Ffv1Writer *ffv1;
    NpyStack *stack;
} Writer;

/* FFmpeg reads a tEXt chunk, but writes none. It goes after the signature and IHDR. */
static void add_png(Buffer *file, const AVPacket *packet, DepthScale scale)
{
    enum { HEAD = 33 };
    buffer_add(file, (const char *)packet->data, HEAD);
    if (*scale_text(scale).text) {
        buffer_printf(file, "....tEXt" SCALE_KEY "%c" SCALE_LEAD "%s....", 0,
                      scale_text(scale).text);
        uint8_t *chunk = (uint8_t *)file->text + HEAD;
        const size_t length = file->length - HEAD - 12;
        AV_WB32(chunk, (uint32_t)length);
        AV_WB32(chunk + 8 + length,
                ~av_crc(av_crc_get_table(AV_CRC_32_IEEE_LE), UINT32_MAX, chunk + 4, length + 4));
    }
    buffer_add(file, (const char *)packet->data + HEAD, (size_t)packet->size - HEAD);
}

static bool take_packet(Writer *writer)
{
    if (writer->muxer)
        return muxer_write(writer->muxer, writer->packet);
    Buffer file = {0};
    if (writer->kind == KIND_PNG)
        add_png(&file, writer->packet, writer->format.scale);
    else
        buffer_add(&file, (const char *)writer->packet->data, writer->packet->size);
    const bool ok = picture_files_add(writer->files, &file);
    buffer_free(&file);
    return ok;
}

static bool encode(Writer *writer, const AVFrame *frame)
{
    int status = avcodec_send_frame(writer->codec, frame);
    while (status >= 0 && (status = avcodec_receive_packet(writer->codec, writer->packet)) >= 0)
        if (!take_packet(writer))
            return false;
    return status == AVERROR(EAGAIN) || status == AVERROR_EOF ||
           libav_check(status, writer->name, "cannot encode");
}

static void put_levels(AVFrame *frame, const Picture *picture)
{
    const Shape shape = picture->shape;
    const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get(frame->format);
    const size_t bytes = shape.width * sample_bytes(shape),
                 swap = layout->flags & AV_PIX_FMT_FLAG_BE ? 1 : 0;
    for (ptrdiff_t y = 0; y < shape.height; y++) {
        const uint8_t *from = picture_row(picture, 0, (int)y);
        for (size_t i = 0; i < bytes; i++)
            frame->data[0][y * frame->linesize[0] + i] = from[i ^ swap];
    }
    for (int plane = 1; plane < layout->nb_components; plane++)
        for (int i = 0; i < frame->linesize[plane] * ((shape.height + 1) / 2); i++)
            frame->data[plane][i] = (uint8_t)(shape.bits == 8 ? 128 : i % 2 << (shape.bits - 9));
}

/* Colour in floats is linear light, so the curve of sRGB is undone. */
static void make_linear(AVFrame *frame)
{
    for (int i = 0; i < 3 * frame->height; i++) {
        float *row = (void *)(frame->data[i % 3] + (ptrdiff_t)(i / 3) * frame->linesize[i % 3]);
        for (int x = 0; x < frame->width; x++)
            row[x] = row[x] <= 0.04045F ? row[x] / 12.92F : powf((row[x] + 0.055F) / 1.055F, 2.4F);
    }
}

/* JPEG's matrix is always that of BT.601, so another is undone first. A frame that is a pixel
 * larger than the picture repeats its edge. */
static bool put_colours(Writer *writer, const AVFrame *from)
{
    AVFrame *to = writer->frame;
    if (writer->kind == KIND_JPEG && from->colorspace && from->colorspace != AVCOL_SPC_BT470BG &&
        from->colorspace != AVCOL_SPC_SMPTE170M) {
        AVFrame *rgb = allocated(av_frame_alloc());
        rgb->width = from->width;
        rgb->height = from->height;
        rgb->format = AV_PIX_FMT_RGB24;
        rgb->color_range = AVCOL_RANGE_JPEG;
        rgb->colorspace = AVCOL_SPC_SMPTE170M;
        const bool ok = libav_check(av_frame_get_buffer(rgb, 0), "RGB", "cannot be converted") &&
                        libav_convert(&writer->rgb_scaler, rgb, from) &&
                        libav_convert(&writer->scaler, to, rgb);
        av_frame_free(&rgb);
        return ok;
    }
    if (!libav_convert(&writer->scaler, to, from))
        return false;
    if (to->format == AV_PIX_FMT_GBRPF32LE)
        make_linear(to);
    const ptrdiff_t size = av_pix_fmt_desc_get(to->format)->comp[0].step, stride = to->linesize[0];
    for (ptrdiff_t y = 0; to->width > from->width && y < from->height; y++)
        memcpy(to->data[0] + y * stride + from->width * size,
               to->data[0] + y * stride + (from->width - 1) * size, size);
    if (to->height > from->height)
        memcpy(to->data[0] + from->height * stride, to->data[0] + (from->height - 1) * stride,
               to->width * size);
    return true;
}

static bool write_frame(void *context, const Picture *picture)
{
    Writer *writer = context;
    if (writer->scaled.data) {
        if (writer->table)
            levels_apply(&writer->scaled, picture, writer->table, NULL);
        else
            levels_to_floats(&writer->scaled, picture);
        picture = &writer->scaled;
    }
    if (writer->ffv1)
        return ffv1_writer_add(writer->ffv1, picture);
    if (writer->stack)
        return npy_stack_add(writer->stack, picture);
    if (!writer->codec) {
        Buffer file = {0};
        (writer->kind == KIND_PFM ? pfm_add : npy_add)(&file, picture);
        const bool ok = picture_files_add(writer->files, &file);
        buffer_free(&file);
        return ok;
    }
    if (!libav_check(av_frame_make_writable(writer->frame), writer->name, "cannot encode"))
        return false;
    AVFrame from = {.colorspace = writer->format.colour[2],
                    .color_range =
                        writer->format.range == RANGE_FULL || picture->shape.chroma == CHROMA_400
                            ? AVCOL_RANGE_JPEG
                            : AVCOL_RANGE_MPEG};
    libav_wrap(&from, picture);
    if (writer->levels)
        put_levels(writer->frame, picture);
    else if (!put_colours(writer, &from))
        return fail_at("%s", writer->name);
    writer->frame->pts++;
    return encode(writer, writer->frame);
}

static bool finish(void *context)
{
    Writer *writer = context;
    if (writer->stack)
        return npy_stack_finish(writer->stack);
    return (!writer->codec || encode(writer, NULL)) &&
           (!writer->ffv1 || ffv1_writer_finish(writer->ffv1)) &&
           (writer->muxer ? muxer_finish(writer->muxer) : picture_files_finish(writer->files));
}

static void close_writer(void *context)
{
    Writer *writer = context;
    ffv1_writer_free(writer->ffv1);
    free(writer->stack);
    muxer_free(writer->muxer);
    picture_files_free(writer->files);
    avcodec_free_context(&writer->codec);
    av_frame_free(&writer->frame);
    av_packet_free(&writer->packet);
    sws_freeContext(writer->scaler);
    sws_freeContext(writer->rgb_scaler);
    picture_free(&writer->scaled);
    free(writer->table);
    free(writer);
}

/* For video that names none. Players guess it from the size, which two eyes change, and Chromium
 * believes full range only beside a matrix. */
static int matrix_for(const Writer *writer, bool full)
{
    const Shape shape = writer->format.shape;
    const bool large = shape.width >> (writer->eyes == EYES_BESIDE) >= 1280 ||
                       shape.height >> (writer->eyes == EYES_ABOVE) > 576;
    return !full && !writer->eyes ? AVCOL_SPC_UNSPECIFIED
           : large                ? AVCOL_SPC_BT709
                                  : AVCOL_SPC_SMPTE170M;
}

static void set_tags(AVCodecContext *codec, const Writer *writer)
{
    const VideoFormat *format = &writer->format;
    const bool picture = is_picture_kind(writer->kind);
    const bool full = writer->levels || picture || format->range == RANGE_FULL ||
                      format->shape.chroma == CHROMA_400;
    codec->color_range = full ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG;
    codec->time_base = (AVRational){format->rate[1], format->rate[0]};
    codec->framerate = av_inv_q(codec->time_base);
    if (format->aspect[0] && format->aspect[1])
        codec->sample_aspect_ratio = (AVRational){format->aspect[0], format->aspect[1]};
    if (picture)
        return;
    codec->color_primaries = format->colour[0] ? format->colour[0] : AVCOL_PRI_UNSPECIFIED;
    codec->color_trc = format->colour[1] ? format->colour[1] : AVCOL_TRC_UNSPECIFIED;
    codec->colorspace = format->colour[2] ? format->colour[2] : matrix_for(writer, full);
    if (format->siting && !writer->levels)
        codec->chroma_sample_location = *format->siting == 'm'   ? AVCHROMA_LOC_LEFT
                                        : *format->siting == 'p' ? AVCHROMA_LOC_TOPLEFT
                                                                 : AVCHROMA_LOC_CENTER;
}

static void set_interlacing(Writer *writer)
{
    const char order = writer->format.interlacing;
    if ((order != 't' && order != 'b') || writer->levels)
        return;
    if (writer->codec->codec_id != AV_CODEC_ID_H264 || writer->codec->height % 4) {
        warn("%s: the video is interlaced, but is coded as whole frames", writer->name);
        return;
    }
    writer->codec->flags |= AV_CODEC_FLAG_INTERLACED_DCT;
#ifdef AV_FRAME_FLAG_INTERLACED
    writer->frame->flags |=
        AV_FRAME_FLAG_INTERLACED | (order == 't' ? AV_FRAME_FLAG_TOP_FIELD_FIRST : 0);
#else
    writer->frame->interlaced_frame = 1;
    writer->frame->top_field_first = order == 't';
#endif
}

static bool open_codec(Writer *writer)
{
    const AVCodec *encoder = avcodec_find_encoder_by_name(writer->choice.encoder);
    if (!encoder)
        return fail("%s: needs the encoder %s, which this libavcodec lacks", writer->name,
                    writer->choice.encoder);
    const int even = writer->choice.even;
    AVCodecContext *codec = writer->codec = allocated(avcodec_alloc_context3(encoder));
    AVFrame *frame = writer->frame = allocated(av_frame_alloc());
    writer->packet = allocated(av_packet_alloc());
    frame->width = codec->width = (writer->format.shape.width + even) & ~even;
    frame->height = codec->height = (writer->format.shape.height + even) & ~even;
    frame->format = codec->pix_fmt = writer->choice.format;
    frame->pts = -1;
    codec->thread_count = writer->muxer ? 4 : 1; /* a fixed number, since the bytes depend on it */
    codec->flags |= AV_CODEC_FLAG_BITEXACT | (writer->muxer ? AV_CODEC_FLAG_GLOBAL_HEADER : 0);
    set_tags(codec, writer);
    set_interlacing(writer);
    frame->color_range = codec->color_range;
    AVDictionary *options = NULL;
    av_dict_parse_string(&options, writer->choice.options, "=", ",", 0);
    const int status = avcodec_open2(codec, encoder, &options);
    av_dict_free(&options);
    return libav_check(status < 0 ? status : av_frame_get_buffer(frame, 0), writer->name,
                       "cannot encode");
}

static bool start_muxer(Writer *writer, const WriteSettings *request)
{
    AVCodecParameters *video = allocated(avcodec_parameters_alloc());
    const bool ok = libav_check(avcodec_parameters_from_context(video, writer->codec), writer->name,
                                "cannot encode") &&
                    muxer_start(writer->muxer, video, &writer->format, request);
    avcodec_parameters_free(&video);
    return ok;
}

static void start_scaling(Writer *writer)
{
    const Shape shape = writer->format.shape;
    const int bits = writer->choice.bits;
    writer->scaled = picture_new((Shape){shape.width, shape.height, bits, CHROMA_400});
    if (bits != FLOAT_BITS)
        writer->table = levels_rescaled(shape.bits, bits, false, writer->format.scale.zero_invalid);
}

static void warn_of_losses(const Writer *writer, const WriteSettings *request)
{
    if (writer->kind > KIND_PNG && *scale_text(writer->format.scale).text)
        warn("%s: cannot hold near, far and which level is invalid; a .png, .mkv or .y4m file can",
             writer->name);
    if (is_picture_kind(writer->kind) && request->carries &&
        writer->format.colour[1] == AVCOL_TRC_SMPTE2084)
        warn("%s: cannot hold HDR data", writer->name);
}

static bool start(Writer *writer, Output *output, const WriteSettings *request)
{
    VideoFormat *format = &writer->format;
    const bool picture = is_picture_kind(writer->kind);
    if (!choose_codec(writer->name, format->shape, request, &writer->choice))
        return false;
    writer->levels = request->depth ||
                     (format->shape.chroma == CHROMA_400 && picture && writer->kind != KIND_JPEG);
    if (writer->levels && writer->choice.bits != format->shape.bits)
        start_scaling(writer);
    warn_of_losses(writer, request);
    if (writer->kind == KIND_NPY && output && output_position(output) >= 0)
        return (writer->stack = npy_stack_new(output)) != NULL;
    if (picture)
        return (writer->files = picture_files_new(output, writer->name)) &&
               (!writer->choice.encoder || open_codec(writer));
    writer->muxer = muxer_new(output, writer->name);
    if (!writer->choice.encoder)
        writer->ffv1 = ffv1_writer_new(writer->muxer, format, request);
    return writer->ffv1 || (open_codec(writer) && start_muxer(writer, request));
}

VideoWriter *media_create(Output *output, const char *name, const VideoFormat *format,
                          const WriteSettings *request)
{
    Writer *writer = allocate(1, sizeof *writer);
    *writer = (Writer){
        .name = name, .kind = kind_by_name(name), .format = *format, .eyes = request->eyes};
    rate_or_default(format, writer->format.rate);
    if (request->depth)
        writer->format.shape.chroma = CHROMA_400;
    if (start(writer, output, request))
        return video_create_on((FrameSink){writer, write_frame, finish, close_writer},
                               &writer->format);
    close_writer(writer);
    return NULL;
}
