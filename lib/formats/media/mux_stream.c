/* denc's stream, as it is, in a container. */
#include "formats/media/muxer.h"
#include "formats/video/stream_output.h"

/* The container says again what the stream says of itself, which a decoder finds in the first unit.
 */
static void describe(AVCodecParameters *video, const AVPacket *first)
{
    const AVCodec *decoder = avcodec_find_decoder(AV_CODEC_ID_HEVC);
    AVCodecContext *codec = allocated(avcodec_alloc_context3(decoder));
    if (avcodec_open2(codec, decoder, NULL) >= 0 && avcodec_send_packet(codec, first) >= 0) {
        video->color_range = codec->color_range;
        video->color_space = codec->colorspace;
        video->color_primaries = codec->color_primaries;
        video->color_trc = codec->color_trc;
        video->sample_aspect_ratio = codec->sample_aspect_ratio;
    }
    avcodec_free_context(&codec);
}

/* The muxer picks the parameter sets out of the first unit. */
static bool start(Muxer *muxer, const UnitHead *head, const AVPacket *first,
                  const MediaRequest *request)
{
    AVCodecParameters *video = libav_depth_parameters(
        AV_CODEC_ID_HEVC, (Shape){.width = (int)head->width, .height = (int)head->height},
        first->data, (size_t)first->size);
    describe(video, first);
    const bool ok = muxer_start(
        muxer, video, &(VideoFormat){.rate = {(int)head->rate[0], (int)head->rate[1]}}, request);
    avcodec_parameters_free(&video);
    return ok;
}

static Next read_unit(Input *input, UnitHead *head, AVPacket *packet)
{
    size_t got;
    if (!input_read(input, head, sizeof *head, &got))
        return NEXT_ERROR;
    if (!got)
        return NEXT_END;
    if (got < sizeof *head || head->bytes > INT32_MAX ||
        av_new_packet(packet, (int)head->bytes) < 0 ||
        !input_read(input, packet->data, (size_t)head->bytes, &got) || got < (size_t)head->bytes)
        return fail_next("%s: the stream is cut off", input->name);
    packet->pts = head->shown;
    packet->dts = head->decoded;
    packet->flags = head->seekable ? AV_PKT_FLAG_KEY : 0;
    return NEXT_OK;
}

bool mux_stream(Input *input, const Output *output, const char *name, const MediaRequest *request)
{
    libav_listen();
    Muxer *muxer = muxer_new(output, name);
    AVPacket *packet = allocated(av_packet_alloc());
    UnitHead head;
    Next next = NEXT_ERROR;
    bool ok = true, started = false;
    for (; ok && (next = read_unit(input, &head, packet)) == NEXT_OK; started = true)
        ok = (started || start(muxer, &head, packet, request)) && muxer_write(muxer, packet);
    ok = ok && next == NEXT_END && (started || fail("%s: the stream is empty", input->name)) &&
         muxer_finish(muxer);
    av_packet_free(&packet);
    muxer_free(muxer);
    return ok;
}
