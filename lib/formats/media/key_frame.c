#include "formats/media/key_frame.h"

enum { MOST_REORDERED = 64, H264_IDR = 5 };

typedef struct {
    int64_t time;
    bool shown, key;
} Entry;

/* In other codecs, and with fields, a packet need not be a frame. */
static bool has_a_packet_a_frame(const AVCodecParameters *video)
{
    const enum AVCodecID id = video->codec_id;
    const AVCodecDescriptor *codec = avcodec_descriptor_get(id);
    if (id == AV_CODEC_ID_H264)
        return video->field_order <= AV_FIELD_PROGRESSIVE && video->extradata_size > 4 &&
               video->extradata[0] == 1;
    return id == AV_CODEC_ID_HEVC || id == AV_CODEC_ID_VP9 || id == AV_CODEC_ID_AV1 ||
           id == AV_CODEC_ID_FFV1 || id == AV_CODEC_ID_PNG ||
           (codec && codec->props & AV_CODEC_PROP_INTRA_ONLY);
}

/* H.264 also marks frames after which the picture only recovers. */
static bool starts_afresh(const AVCodecParameters *video, const AVPacket *packet)
{
    if (!(packet->flags & AV_PKT_FLAG_KEY) || video->codec_id != AV_CODEC_ID_H264)
        return packet->flags & AV_PKT_FLAG_KEY;
    const int lead = (video->extradata[4] & 3) + 1;
    for (int64_t at = 0, length; at + lead < packet->size; at += length) {
        length = 0;
        for (int i = 0; i < lead; i++)
            length = length << 8 | packet->data[at++];
        if ((packet->data[at] & 31) == H264_IDR)
            return true;
    }
    return false;
}

/* -1 unless all that is coded before it is also shown before it. */
static int64_t frame_number(const Entry *entries, size_t count, size_t key)
{
    int64_t number = 0;
    for (size_t i = 0; i < count; i++) {
        if (i < key && entries[i].time >= entries[key].time)
            return -1;
        number += entries[i].shown && entries[i].time < entries[key].time;
    }
    return number;
}

KeyFrame find_key_frame(AVFormatContext *container, const AVStream *track, int64_t start,
                        int64_t wanted)
{
    AVPacket *packet = allocated(av_packet_alloc());
    Entry *entries = NULL;
    size_t count = 0, capacity = 0, candidates = 0;
    bool sure = start != AV_NOPTS_VALUE && has_a_packet_a_frame(track->codecpar);
    for (int64_t shown = 0;
         sure && shown <= wanted + MOST_REORDERED && av_read_frame(container, packet) >= 0;
         av_packet_unref(packet)) {
        if (packet->stream_index != track->index)
            continue;
        sure = packet->pts != AV_NOPTS_VALUE &&
               !av_packet_get_side_data(packet, AV_PKT_DATA_NEW_EXTRADATA, NULL);
        entries = reserve(entries, &capacity, count + 1, sizeof *entries);
        entries[count] =
            (Entry){packet->pts, packet->pts >= start && !(packet->flags & AV_PKT_FLAG_DISCARD),
                    starts_afresh(track->codecpar, packet)};
        candidates += shown <= wanted;
        shown += entries[count++].shown;
    }
    KeyFrame found = {0};
    for (size_t i = candidates, tries = 0; sure && !found.frame && tries < 4 && i--;) {
        if (!entries[i].key || !entries[i].shown)
            continue;
        const int64_t number = frame_number(entries, count, i);
        if (number > 0 && number <= wanted)
            found = (KeyFrame){(int64_t)i, number, entries[i].time};
        tries++;
    }
    av_packet_free(&packet);
    free(entries);
    return found;
}
