/* denc's stream, as it is, in a container. */
#include "base/number.h"
#include "formats/media/muxer.h"
#include "formats/text/text.h"
#include "formats/video/stream_output.h"

/* The container repeats what the stream says of itself, which a decoder finds in the first unit. */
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
static bool start(Muxer *muxer, const AVPacket *first, const Request *request)
{
    AVCodecParameters *video = libav_depth_parameters(
        AV_CODEC_ID_HEVC, (Shape){.width = request->width, .height = request->height}, first->data,
        (size_t)first->size);
    describe(video, first);
    const bool ok =
        muxer_start(muxer, video, &(VideoFormat){.rate = {request->rate[0], request->rate[1]}},
                    &request->writing);
    avcodec_parameters_free(&video);
    return ok;
}

static Next read_unit(Input *input, AVPacket *packet)
{
    char line[64] = "", *words[4];
    size_t got = 1, length = 0;
    for (; got && length < sizeof line - 1 && !strchr(line, '\n'); length += got)
        if (!input_read(input, line + length, 1, &got))
            return NEXT_ERROR;
    if (!length)
        return NEXT_END;
    line[strcspn(line, "\n")] = '\0';
    UnitHead head;
    if (split_words(line, words, COUNT(words)) != COUNT(words) ||
        !parse_int(words[0], &head.shown) || !parse_int(words[1], &head.decoded) ||
        !parse_int(words[2], &head.bytes) || !parse_int(words[3], &head.seekable) ||
        av_new_packet(packet, head.bytes) < 0 ||
        !input_read(input, packet->data, (size_t)head.bytes, &got) || got < (size_t)head.bytes)
        return fail_next("%s: the stream is cut off", input->name);
    packet->pts = head.shown;
    packet->dts = head.decoded;
    packet->flags = head.seekable ? AV_PKT_FLAG_KEY : 0;
    return NEXT_OK;
}

bool mux_stream(Input *input, const Output *output, const Request *request)
{
    Muxer *muxer = muxer_new(output, request->name);
    AVPacket *packet = allocated(av_packet_alloc());
    Next next = NEXT_ERROR;
    bool ok = true, started = false;
    for (; ok && (next = read_unit(input, packet)) == NEXT_OK; started = true)
        ok = (started || start(muxer, packet, request)) && muxer_write(muxer, packet);
    ok = ok && next == NEXT_END && (started || fail("%s: the stream is empty", input->name)) &&
         muxer_finish(muxer);
    av_packet_free(&packet);
    muxer_free(muxer);
    return ok;
}
