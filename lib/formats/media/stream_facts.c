#include "formats/media/stream_facts.h"

#include "encode/hevc/headers.h"
#include "formats/media/tracks.h"
#include "pack/ffv1/parameters.h"

/* Matroska holds a frame's length in nanoseconds, from which FFmpeg makes 19001/317 for 59.94. */
static AVRational exact_rate(AVRational rate)
{
    const double value = av_q2d(rate), whole = round(value * 1.001);
    return rate.den > 1 && whole < 1e4 && fabs(whole / 1.001 / value - 1) < 2e-5
               ? (AVRational){(int)whole * 1000, 1001}
               : rate;
}

AVRational stream_rate(const AVStream *stream, bool matroska)
{
    const AVRational mean = stream->avg_frame_rate, base = stream->r_frame_rate;
    if (matroska && mean.num && av_cmp_q(exact_rate(mean), mean))
        return exact_rate(mean);
    const AVRational rate =
        !mean.num || (base.num && fabs(av_q2d(base) / av_q2d(mean) - 1) < 5e-4) ? base : mean;
    return matroska && rate.num ? exact_rate(rate) : rate;
}

char frame_interlacing(const AVFrame *frame)
{
#ifdef AV_FRAME_FLAG_INTERLACED
    const bool fields = frame->flags & AV_FRAME_FLAG_INTERLACED,
               top = frame->flags & AV_FRAME_FLAG_TOP_FIELD_FIRST;
#else
    const bool fields = frame->interlaced_frame, top = frame->top_field_first;
#endif
    return (char)(!fields ? 0 : top ? 't' : 'b');
}

const char *tag_value(const AVDictionary *metadata, const char *name)
{
    const AVDictionaryEntry *entry = av_dict_get(metadata, name, NULL, 0);
    return entry ? entry->value : NULL;
}

void frame_read_notes(const AVFrame *frame, VideoFormat *format)
{
    read_scale_note(tag_value(frame->metadata, SCALE_KEY), &format->scale);
    for (int i = 0; i < frame->nb_side_data; i++) {
        const AVFrameSideData *data = frame->side_data[i];
        char text[96] = "";
        if (data->type != AV_FRAME_DATA_SEI_UNREGISTERED || (size_t)data->size < sizeof note_uuid ||
            data->size - sizeof note_uuid >= sizeof text ||
            memcmp(data->data, note_uuid, sizeof note_uuid) != 0)
            continue;
        memcpy(text, data->data + sizeof note_uuid, data->size - sizeof note_uuid);
        parse_scale(text, &format->scale);
        if (!strncmp(text, PARALLAX_LEAD, strlen(PARALLAX_LEAD)))
            parse_parallax(text + strlen(PARALLAX_LEAD), &format->parallax);
        if (strcmp(text, NOTE_LIMITED) == 0 && frame->color_range == AVCOL_RANGE_MPEG)
            format->range = RANGE_LIMITED;
    }
}

bool stream_code_table(const AVFormatContext *container, const AVStream *stream, CodeTable *table)
{
    TrackTable *tracks = allocate(container->nb_streams, sizeof *tracks);
    int count = 0;
    for (const AVStream *track; (track = track_at(container, count)); count++)
        tracks[count] = (TrackTable){tag_value(track->metadata, CODE_TABLE_TAG),
                                     track->codecpar->format == AV_PIX_FMT_GRAY16LE};
    const bool ok = code_table_find(tracks, count, track_number(container, stream),
                                    tag_value(container->metadata, CODE_TABLE_TAG), table);
    free(tracks);
    return ok;
}

bool stream_is_our_ffv1(const AVStream *stream)
{
    const AVCodecParameters *video = stream->codecpar;
    Parameters parameters = {0};
    const bool ours = video->codec_id == AV_CODEC_ID_FFV1 &&
                      configuration_record_read(&parameters, video->width, video->height,
                                                video->extradata, (size_t)video->extradata_size);
    free(parameters.initial);
    return ours;
}

/* The clock of a transport stream starts anywhere. */
int64_t stream_time(const AVFormatContext *container, const AVStream *stream, int64_t stamp)
{
    const char *tag = tag_value(stream->metadata, START_TAG);
    int64_t start = 0;
    if (tag)
        parse_time(tag, &start);
    if (!strcmp(container->iformat->name, "mpegts") && stream->start_time != AV_NOPTS_VALUE)
        stamp -= stream->start_time;
    const int64_t time = av_rescale_q(stamp, stream->time_base, AV_TIME_BASE_Q);
    return time < -MOST_TIME || time > MOST_TIME ? NO_TIME : start + time;
}

HiddenFrames stream_list_stamps(AVFormatContext *container, const AVStream *stream, Times *stamps)
{
    AVPacket *packet = allocated(av_packet_alloc());
    Times hidden = {0};
    for (; av_read_frame(container, packet) >= 0; av_packet_unref(packet)) {
        const int64_t stamp = packet->pts == AV_NOPTS_VALUE ? packet->dts : packet->pts;
        if (packet->stream_index == stream->index && stamp != AV_NOPTS_VALUE)
            times_add(packet->flags & AV_PKT_FLAG_DISCARD ? &hidden : stamps, stamp);
    }
    av_packet_free(&packet);
    times_sort(stamps);
    HiddenFrames counts = {0};
    for (size_t i = 0; i < hidden.count; i++)
        ++*(stamps->count && hidden.at[i] < stamps->at[0] ? &counts.leading : &counts.later);
    times_free(&hidden);
    return counts;
}
