#include "media/muxer.h"

#include <fcntl.h>
#include <unistd.h>

#include "media/decoder.h"

struct Muxer {
    const char *name;
    int descriptor;
    AVFormatContext *container;
    AVRational tick; /* of the video */
    double end;      /* of the video so far, in seconds */

    int sound_descriptor;
    AVFormatContext *sound;
    int *places; /* for each stream of that, its index here, or 0 */
    unsigned place_count;
    double sound_start; /* the time there of the first frame here */
    AVPacket *waiting;  /* sound that is not due yet */
};

Muxer *muxer_new(const Output *output, const char *name)
{
    static const char *const formats[] = {
        [KIND_MP4] = "mp4", [KIND_MOV] = "mov", [KIND_MATROSKA] = "matroska", [KIND_WEBM] = "webm"};
    Muxer *muxer = allocate(1, sizeof *muxer);
    *muxer = (Muxer){.name = name,
                     .descriptor = output_descriptor(output),
                     .sound_descriptor = -1,
                     .waiting = allocated(av_packet_alloc())};
    avformat_alloc_output_context2(&muxer->container, NULL, formats[kind_by_name(name)], NULL);
    allocated(muxer->container);
    muxer->container->pb = libav_io(&muxer->descriptor, true);
    muxer->container->flags |= AVFMT_FLAG_BITEXACT;
    muxer->container->strict_std_compliance = FF_COMPLIANCE_EXPERIMENTAL; /* for FLAC in MP4 */
    return muxer;
}

void muxer_free(Muxer *muxer)
{
    if (!muxer)
        return;
    libav_io_free(&muxer->container->pb);
    avformat_free_context(muxer->container);
    demuxer_close(&muxer->sound);
    if (muxer->sound_descriptor >= 0)
        close(muxer->sound_descriptor);
    av_packet_free(&muxer->waiting);
    free(muxer->places);
    free(muxer);
}

static AVStream *add_stream(Muxer *muxer, const AVCodecParameters *parameters, AVRational tick)
{
    AVStream *stream = allocated(avformat_new_stream(muxer->container, NULL));
    if (avcodec_parameters_copy(stream->codecpar, parameters) < 0)
        allocated(NULL);
    const bool tagged =
        parameters->codec_id == AV_CODEC_ID_HEVC && kind_by_name(muxer->name) <= KIND_MOV;
    stream->codecpar->codec_tag = tagged ? MKTAG('h', 'v', 'c', '1') : 0;
    stream->sample_aspect_ratio = parameters->sample_aspect_ratio;
    stream->time_base = tick;
    return stream;
}

/* The MOV muxer lists Opus and FLAC, and then refuses them. */
static bool can_hold(const Muxer *muxer, enum AVCodecID codec)
{
    return avformat_query_codec(muxer->container->oformat, codec, FF_COMPLIANCE_EXPERIMENTAL) ==
               1 &&
           (kind_by_name(muxer->name) != KIND_MOV ||
            (codec != AV_CODEC_ID_OPUS && codec != AV_CODEC_ID_FLAC));
}

static bool add_sound(Muxer *muxer, const MediaRequest *request)
{
    muxer->sound_descriptor = open(request->sound, O_RDONLY | O_CLOEXEC);
    if (muxer->sound_descriptor < 0)
        return fail("%s: cannot open the texture for its sound: %s", muxer->name, strerror(errno));
    if (!demuxer_open(&muxer->sound, &muxer->sound_descriptor, "the texture's sound"))
        return false;
    muxer->place_count = muxer->sound->nb_streams;
    muxer->places = allocate(muxer->place_count + 1, sizeof *muxer->places);
    muxer->sound_start = request->sound_start;
    for (unsigned i = 0; i < muxer->place_count; i++) {
        AVStream *stream = muxer->sound->streams[i];
        const AVCodecParameters *sound = stream->codecpar;
        if (sound->codec_type == AVMEDIA_TYPE_VIDEO && stream->start_time != AV_NOPTS_VALUE)
            muxer->sound_start =
                request->sound_start + (double)stream->start_time * av_q2d(stream->time_base);
        if (sound->codec_type != AVMEDIA_TYPE_AUDIO) {
            stream->discard = AVDISCARD_ALL;
        } else if (can_hold(muxer, sound->codec_id)) {
            AVStream *copy = add_stream(muxer, sound, stream->time_base);
            muxer->places[i] = copy->index;
            av_dict_copy(&copy->metadata, stream->metadata, 0);
        } else {
            warn("%s: cannot hold the texture's %s sound, which is left out; a .mkv file can",
                 muxer->name, avcodec_get_name(sound->codec_id));
        }
    }
    return true;
}

bool muxer_start(Muxer *muxer, const AVCodecParameters *video, const VideoFormat *format,
                 const MediaRequest *request)
{
    muxer->tick = (AVRational){format->rate[1], format->rate[0]};
    add_stream(muxer, video, muxer->tick)->avg_frame_rate = av_inv_q(muxer->tick);
    if (*scale_text(format->scale).text) {
        av_dict_set(&muxer->container->metadata, SCALE_KEY, SCALE_LEAD, 0);
        av_dict_set(&muxer->container->metadata, SCALE_KEY, scale_text(format->scale).text,
                    AV_DICT_APPEND);
    }
    return (!request->sound || add_sound(muxer, request)) &&
           libav_check(avformat_write_header(muxer->container, NULL), muxer->name, "cannot write");
}

static bool put(Muxer *muxer, AVPacket *packet, int index, AVRational tick)
{
    packet->stream_index = index;
    av_packet_rescale_ts(packet, tick, muxer->container->streams[index]->time_base);
    return libav_check(av_interleaved_write_frame(muxer->container, packet), muxer->name,
                       "cannot write");
}

/* Copies the sound that begins before the video's present end. */
static bool catch_up(Muxer *muxer)
{
    AVPacket *packet = muxer->waiting;
    for (; muxer->container->nb_streams > 1; av_packet_unref(packet)) {
        const int status = packet->data ? 0 : av_read_frame(muxer->sound, packet);
        if (status < 0)
            return status == AVERROR_EOF ||
                   libav_check(status, muxer->name, "cannot read the texture's sound");
        if ((unsigned)packet->stream_index >= muxer->place_count ||
            !muxer->places[packet->stream_index] || packet->pts == AV_NOPTS_VALUE)
            continue;
        const AVRational tick = muxer->sound->streams[packet->stream_index]->time_base;
        const double time = (double)packet->pts * av_q2d(tick) - muxer->sound_start;
        if (time >= muxer->end)
            break;
        packet->dts = packet->pts = llround(time / av_q2d(tick));
        if (packet->pts + 2 * packet->duration >= 0 &&
            !put(muxer, packet, muxer->places[packet->stream_index], tick))
            return false;
    }
    return true;
}

bool muxer_write(Muxer *muxer, AVPacket *packet)
{
    packet->duration = 1;
    muxer->end = fmax(muxer->end, (double)(packet->pts + 1) * av_q2d(muxer->tick));
    return put(muxer, packet, 0, muxer->tick) && catch_up(muxer);
}

bool muxer_finish(Muxer *muxer)
{
    return libav_check(av_write_trailer(muxer->container), muxer->name, "cannot write") &&
           libav_check(muxer->container->pb->error, muxer->name, "cannot write");
}
