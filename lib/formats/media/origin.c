#include "formats/media/origin.h"

#include "formats/media/decoder.h"
#include "formats/media/libav.h"
#include "formats/media/tracks.h"
#include "formats/video/series.h"

static bool start(Origin *origin)
{
    demuxer_close(&origin->container);
    origin->video = NULL;
    if (!demuxer_open(&origin->container, origin->input))
        return false;
    if (!(origin->video = choose_track(origin->container, &origin->reading)))
        return fail_at("%s", origin->input->name);
    origin->tick = origin->video->time_base;
    return true;
}

bool origin_open(Origin *origin, const Input *input, ReadSettings reading)
{
    *origin = (Origin){.input = input, .reading = reading};
    return start(origin);
}

bool origin_open_folder(Origin *origin, const char *path)
{
    *origin = (Origin){.tick = AV_TIME_BASE_Q};
    return series_read_times(path, &origin->times);
}

void origin_close(Origin *origin)
{
    demuxer_close(&origin->container);
    times_free(&origin->times);
    *origin = (Origin){0};
}

bool origin_read_times(Origin *origin)
{
    if (!origin->container)
        return true;
    Times *times = &origin->times;
    origin->hidden = stream_list_stamps(origin->container, origin->video, times);
    for (size_t i = 1; i < times->count; i++) /* a muxer refuses two frames at one time */
        times->at[i] = FFMAX(times->at[i], times->at[i - 1] + 1);
    return start(origin);
}

int64_t origin_time(const Origin *origin, int64_t frame)
{
    const int64_t *times = origin->times.at, last = (int64_t)origin->times.count - 1;
    if (last < 1)
        return last < 0 ? 0 : times[0];
    return frame < 0      ? times[0] + frame * (times[1] - times[0])
           : frame > last ? times[last] + (frame - last) * (times[last] - times[last - 1])
                          : times[frame];
}

bool origin_is_uneven(const Origin *origin, AVRational period)
{
    const double ticks = av_q2d(period) / av_q2d(origin->tick);
    const int64_t *times = origin->times.at;
    for (size_t i = 1; i < origin->times.count; i++)
        if (fabs((double)(times[i] - times[0]) - (double)i * ticks) >
            fmax(ticks / 20, fmin(1.01, ticks / 2)))
            return true;
    return false;
}

/* HEVC and AV1 mostly have them in the stream, where only a decoder finds them. */
bool origin_pass_light_levels(Origin *origin, AVStream *to)
{
    static const struct {
        enum AVPacketSideDataType in_stream;
        enum AVFrameSideDataType in_frame;
    } kinds[] = {{AV_PKT_DATA_MASTERING_DISPLAY_METADATA, AV_FRAME_DATA_MASTERING_DISPLAY_METADATA},
                 {AV_PKT_DATA_CONTENT_LIGHT_LEVEL, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL}};
    const AVCodec *decoder = avcodec_find_decoder(origin->video->codecpar->codec_id);
    AVCodecContext *codec = allocated(avcodec_alloc_context3(decoder));
    AVFrame *frame = allocated(av_frame_alloc());
    AVPacket *packet = allocated(av_packet_alloc());
    int status = avcodec_parameters_to_context(codec, origin->video->codecpar);
    status = status < 0 ? status : avcodec_open2(codec, decoder, NULL);
    while (status >= 0 && avcodec_receive_frame(codec, frame) == AVERROR(EAGAIN)) {
        const bool ended = av_read_frame(origin->container, packet) < 0;
        if (ended || packet->stream_index == origin->video->index)
            status = avcodec_send_packet(codec, ended ? NULL : packet);
        av_packet_unref(packet);
    }
    for (int i = 0; i < COUNT(kinds); i++) {
        const AVFrameSideData *data = av_frame_get_side_data(frame, kinds[i].in_frame);
        if (!side_data_copy(to, origin->video, kinds[i].in_stream) && data)
            side_data_add(to, kinds[i].in_stream, data->data, data->size);
    }
    bool dynamic = av_frame_get_side_data(frame, AV_FRAME_DATA_DYNAMIC_HDR_PLUS);
#if LIBAVUTIL_VERSION_MAJOR >= 57
    dynamic |= av_frame_get_side_data(frame, AV_FRAME_DATA_DOVI_RPU_BUFFER) != NULL;
#endif
    if (dynamic)
        warn("%s: its HDR data for each frame, of HDR10+ or Dolby Vision, is left out",
             origin->input->name);
    av_packet_free(&packet);
    av_frame_free(&frame);
    avcodec_free_context(&codec);
    return start(origin);
}
