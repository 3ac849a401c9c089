#include "formats/media/container.h"

#include <fcntl.h>
#include <libavutil/display.h>
#include <libavutil/opt.h>
#include <unistd.h>

#include "formats/media/orientation.h"
#include "formats/video/file_kinds.h"

bool container_is_quicktime(const Container *container)
{
    const FileKind kind = kind_by_name(container->name);
    return kind == KIND_MP4 || kind == KIND_MOV;
}

static int open_again(AVFormatContext *context, AVIOContext **io, const char *url, int flags,
                      AVDictionary **options)
{
    (void)url, (void)flags, (void)options;
    *io = libav_io(((const Container *)context->opaque)->descriptor, false);
    return 0;
}

#if LIBAVFORMAT_VERSION_MAJOR < 59
static void close_again(AVFormatContext *context, AVIOContext *io)
{
    (void)context;
    libav_io_free(&io);
}
#define io_close2 io_close
#else
static int close_again(AVFormatContext *context, AVIOContext *io)
{
    (void)context;
    libav_io_free(&io);
    return 0;
}
#endif

/* With its index first, an MP4 plays while it downloads. The muxer moves the index there at the
 * end, for which it reads the file again. Down a pipe it writes fragments instead. */
static void put_index_first(Container *container, const Output *output)
{
    AVFormatContext *context = container->context;
    const bool piped = lseek(container->descriptor, 0, SEEK_CUR) < 0,
               readable = (fcntl(container->descriptor, F_GETFL) & O_ACCMODE) == O_RDWR;
    context->url = allocated(av_strdup(container->name));
    context->opaque = container;
    context->io_open = open_again;
    context->io_close2 = close_again;
    if (piped || (readable && output_position(output) == 0))
        av_opt_set(context->priv_data, "movflags", piped ? "frag_keyframe+delay_moov" : "faststart",
                   0);
}

void container_open(Container *container, const Output *output, const char *name)
{
    static const char *const formats[] = {
        [KIND_MP4] = "mp4", [KIND_MOV] = "mov", [KIND_MATROSKA] = "matroska", [KIND_WEBM] = "webm"};
    *container = (Container){.name = name, .descriptor = output_descriptor(output)};
    avformat_alloc_output_context2(&container->context, NULL, formats[kind_by_name(name)], NULL);
    AVFormatContext *context = allocated(container->context);
    context->pb = libav_io(container->descriptor, true);
    context->flags |= AVFMT_FLAG_BITEXACT;
    context->strict_std_compliance = FF_COMPLIANCE_EXPERIMENTAL; /* for FLAC and stereo in MP4 */
    if (container_is_quicktime(container))
        put_index_first(container, output);
}

void container_close(Container *container)
{
    if (container->context)
        libav_io_free(&container->context->pb);
    avformat_free_context(container->context);
}

/* The MOV muxer lists Opus and FLAC and then refuses them, and does not list its own subtitles.
 * TrueHD fails in MP4 too, unless its first packet happens to be a whole one. */
bool container_can_hold(const Container *container, enum AVCodecID codec)
{
    if (codec == AV_CODEC_ID_MOV_TEXT)
        return container_is_quicktime(container);
    if (codec == AV_CODEC_ID_TRUEHD && container_is_quicktime(container))
        return false;
    return avformat_query_codec(container->context->oformat, codec, FF_COMPLIANCE_EXPERIMENTAL) ==
               1 &&
           (kind_by_name(container->name) != KIND_MOV ||
            (codec != AV_CODEC_ID_OPUS && codec != AV_CODEC_ID_FLAC));
}

AVStream *container_add(Container *container, const AVCodecParameters *parameters, AVRational tick)
{
    AVStream *stream = allocated(avformat_new_stream(container->context, NULL));
    if (avcodec_parameters_copy(stream->codecpar, parameters) < 0)
        allocated(NULL);
    const bool in_band = parameters->codec_tag == MKTAG('h', 'e', 'v', '1');
    stream->codecpar->codec_tag =
        parameters->codec_id != AV_CODEC_ID_HEVC || !container_is_quicktime(container) ? 0
        : in_band ? parameters->codec_tag
                  : MKTAG('h', 'v', 'c', '1');
    stream->sample_aspect_ratio = parameters->sample_aspect_ratio;
    stream->time_base = tick;
    return stream;
}

AVStream *container_add_copy(Container *container, const AVStream *from)
{
    AVStream *stream = container_add(container, from->codecpar, from->time_base);
    stream->disposition = from->disposition;
    stream->avg_frame_rate = from->avg_frame_rate;
    if (from->sample_aspect_ratio.num)
        stream->sample_aspect_ratio = stream->codecpar->sample_aspect_ratio =
            from->sample_aspect_ratio;
    av_dict_copy(&stream->metadata, from->metadata, 0);
    for (int type = 0; type < AV_PKT_DATA_NB; type++)
        side_data_copy(stream, from, type);
    return stream;
}

bool container_keep_upright(const Container *container, AVStream *copy, const AVStream *from)
{
    int32_t matrix[9];
    const Turning turning = turning_of_video(from, NULL, container->name);
    if (!is_turned(turning) || !stream_matrix(from, matrix))
        return true;
    av_dict_set(&copy->metadata, ROTATE_KEY, NULL, 0);
    if (container_is_quicktime(container) ||
        LIBAVFORMAT_VERSION_INT >= AV_VERSION_INT(60, 16, 100)) {
        if (!side_data_copy(copy, from, AV_PKT_DATA_DISPLAYMATRIX))
            side_data_add(copy, AV_PKT_DATA_DISPLAYMATRIX, matrix, sizeof matrix);
        return true;
    }
    if ((turning.transposed + turning.mirrored + turning.upside_down) % 2)
        return fail("%s: cannot say that its video is mirrored; name a .mp4 file", container->name);
    av_dict_set_int(&copy->metadata, ROTATE_KEY, -llround(av_display_rotation_get(matrix)), 0);
    warn("%s: holds its video's rotation in a tag that many players ignore; a .mp4 file holds it "
         "for "
         "all",
         container->name);
    return true;
}

bool container_start(Container *container)
{
    return libav_check(avformat_write_header(container->context, NULL), container->name,
                       "cannot write");
}

bool container_put(Container *container, AVPacket *packet, const AVStream *stream, AVRational tick)
{
    packet->stream_index = stream->index;
    av_packet_rescale_ts(packet, tick, stream->time_base);
    return libav_check(av_interleaved_write_frame(container->context, packet), container->name,
                       "cannot write");
}

bool container_finish(Container *container)
{
    return libav_check(av_write_trailer(container->context), container->name, "cannot write") &&
           libav_check(container->context->pb->error, container->name, "cannot write");
}
