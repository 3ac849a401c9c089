#include "formats/media/muxer.h"

#include <libavutil/stereo3d.h>

#include "formats/media/container.h"
#include "formats/media/origin.h"
#include "formats/media/tracks.h"

struct Muxer {
    Container container;
    WriteSettings request;
    AVStream *video;
    AVRational tick; /* of its packets */
    double end;      /* of the video so far, in seconds */

    Origin origin;
    bool uneven;       /* the frames take their times from there */
    double start;      /* the time there of the first frame here */
    AVStream **copies; /* for each stream there, or NULL */
    unsigned copy_count;
    AVPacket *waiting; /* is not due yet */
};

Muxer *muxer_new(const Output *output, const char *name)
{
    Muxer *muxer = allocate(1, sizeof *muxer);
    container_open(&muxer->container, output, name);
    muxer->waiting = allocated(av_packet_alloc());
    return muxer;
}

void muxer_free(Muxer *muxer)
{
    if (!muxer)
        return;
    container_close(&muxer->container);
    origin_close(&muxer->origin);
    av_packet_free(&muxer->waiting);
    free(muxer->copies);
    free(muxer);
}

static void copy_or_name(Muxer *muxer, const AVStream *stream)
{
    const enum AVMediaType type = stream->codecpar->codec_type;
    const enum AVCodecID codec = stream->codecpar->codec_id;
    const char *name = muxer->container.name;
    if (type != AVMEDIA_TYPE_AUDIO && type != AVMEDIA_TYPE_SUBTITLE) {
        if (stream->disposition & AV_DISPOSITION_ATTACHED_PIC || type == AVMEDIA_TYPE_ATTACHMENT)
            warn("%s: the texture's cover pictures and attachments are left out", name);
    } else if (container_can_hold(&muxer->container, codec)) {
        muxer->copies[stream->index] = container_add_copy(&muxer->container, stream);
    } else {
        warn("%s: cannot hold the texture's %s %s left out; a %s file can", name,
             avcodec_get_name(codec),
             type == AVMEDIA_TYPE_AUDIO ? "sound, which is" : "subtitles, which are",
             codec == AV_CODEC_ID_MOV_TEXT ? ".mp4" : ".mkv");
    }
}

static void copy_chapters(Muxer *muxer)
{
    const AVFormatContext *from = muxer->origin.container;
    AVFormatContext *to = muxer->container.context;
    to->chapters = allocated(av_calloc(from->nb_chapters + 1, sizeof(AVChapter *)));
    for (unsigned i = 0; i < from->nb_chapters; i++) {
        const AVChapter *chapter = from->chapters[i];
        const int64_t start = llround(muxer->start / av_q2d(chapter->time_base));
        if (chapter->end <= start)
            continue;
        AVChapter *copy = to->chapters[to->nb_chapters++] = allocated(av_malloc(sizeof *copy));
        *copy = (AVChapter){chapter->id, chapter->time_base, FFMAX(chapter->start - start, 0),
                            chapter->end - start, NULL};
        av_dict_copy(&copy->metadata, chapter->metadata, 0);
    }
}

static bool carry_over(Muxer *muxer, const VideoFormat *format)
{
    Origin *origin = &muxer->origin;
    const bool hdr =
        format->colour[1] == AVCOL_TRC_SMPTE2084 || format->colour[1] == AVCOL_TRC_ARIB_STD_B67;
    if (hdr && !origin_pass_light_levels(origin, muxer->video))
        return false;
    for (unsigned i = 0; i < FFMIN(muxer->copy_count, origin->container->nb_streams); i++)
        copy_or_name(muxer, origin->container->streams[i]);
    copy_chapters(muxer);
    const AVDictionaryEntry *title = av_dict_get(origin->container->metadata, "title", NULL, 0);
    if (title)
        av_dict_set(&muxer->container.context->metadata, "title", title->value, 0);
    return true;
}

/* A clip that was trimmed without being coded again keeps frames that it hides. An MP4 can hide the
 * leading ones again. */
static bool copy_picture(Muxer *muxer)
{
    Container *container = &muxer->container;
    const Origin *origin = &muxer->origin;
    const enum AVCodecID codec = origin->video->codecpar->codec_id;
    if (!container_can_hold(container, codec))
        return fail("%s: cannot hold the texture's %s video; a .mkv file can", container->name,
                    avcodec_get_name(codec));
    if (origin->hidden.later || (origin->hidden.leading && !container_is_quicktime(container)))
        return fail("%s: would show frames that trimming has hidden in the texture; %scode the "
                    "texture again with dcat " SETTING("texture"),
                    container->name, origin->hidden.later ? "" : "name a .mp4 file, or ");
    AVStream *copy = muxer->copies[origin->video->index] =
        container_add_copy(container, origin->video);
    copy->disposition = AV_DISPOSITION_DEFAULT;
    track_unmark(copy);
    return container_keep_upright(container, copy, origin->video);
}

static bool open_origin(Muxer *muxer)
{
    const WriteSettings *request = &muxer->request;
    Origin *origin = &muxer->origin;
    if (!(request->origin ? origin_open(origin, request->origin, request->origin_track)
                          : origin_open_folder(origin, request->origin_folder)) ||
        !origin_read_times(origin))
        return false;
    muxer->start = (double)origin_time(origin, request->first_frame) * av_q2d(origin->tick);
    muxer->uneven = !request->retimed && origin_is_uneven(origin, muxer->tick);
    muxer->copy_count = request->carries ? origin->container->nb_streams : 0;
    muxer->copies = allocate(muxer->copy_count + 1, sizeof(AVStream *));
    return request->carries != CARRY_PICTURE || copy_picture(muxer);
}

static void tag_video(Muxer *muxer, const VideoFormat *format)
{
    AVStream *video = muxer->video;
    AVDictionary **metadata = &muxer->container.context->metadata;
    if (*scale_text(format->scale).text) {
        av_dict_set(metadata, SCALE_KEY, SCALE_LEAD, 0);
        av_dict_set(metadata, SCALE_KEY, scale_text(format->scale).text, AV_DICT_APPEND);
    }
    if (format->interlacing == 't' || format->interlacing == 'b')
        video->codecpar->field_order = format->interlacing == 't' ? AV_FIELD_TB : AV_FIELD_BT;
    if (muxer->request.carries == CARRY_PICTURE)
        track_mark_depth(video);
    if (muxer->request.eyes) {
        const AVStereo3D layout = {.type = muxer->request.eyes == EYES_BESIDE
                                               ? AV_STEREO3D_SIDEBYSIDE
                                               : AV_STEREO3D_TOPBOTTOM};
        side_data_add(video, AV_PKT_DATA_STEREO3D, &layout, sizeof layout);
    }
    /* Matroska's display size is that of one eye. */
    if (muxer->request.squeezed && !container_is_quicktime(&muxer->container)) {
        const AVRational own =
            video->sample_aspect_ratio.num ? video->sample_aspect_ratio : (AVRational){1, 1};
        video->sample_aspect_ratio = video->codecpar->sample_aspect_ratio = av_mul_q(
            own, muxer->request.eyes == EYES_BESIDE ? (AVRational){2, 1} : (AVRational){1, 2});
    }
}

bool muxer_start(Muxer *muxer, const AVCodecParameters *video, const VideoFormat *format,
                 const WriteSettings *request)
{
    const AVRational rate = {format->rate[0], format->rate[1]};
    muxer->request = *request;
    muxer->tick = av_inv_q(rate);
    if ((request->origin || request->origin_folder) && !open_origin(muxer))
        return false;
    if (muxer->uneven)
        muxer->tick = muxer->origin.tick;
    muxer->video = container_add(&muxer->container, video, muxer->tick);
    muxer->video->avg_frame_rate = muxer->uneven ? (AVRational){0, 1} : rate;
    tag_video(muxer, format);
    return (!muxer->copy_count || carry_over(muxer, format)) && container_start(&muxer->container);
}

/* Copies the packets that begin before the video's present end. */
static bool catch_up(Muxer *muxer)
{
    AVPacket *packet = muxer->waiting;
    for (; muxer->container.context->nb_streams > 1; av_packet_unref(packet)) {
        const int status = packet->data ? 0 : av_read_frame(muxer->origin.container, packet);
        if (status < 0)
            return status == AVERROR_EOF ||
                   libav_check(status, muxer->container.name, "cannot read the texture");
        const AVStream *copy = (unsigned)packet->stream_index < muxer->copy_count
                                   ? muxer->copies[packet->stream_index]
                                   : NULL;
        packet->pts = packet->pts == AV_NOPTS_VALUE ? packet->dts : packet->pts;
        if (!copy || packet->pts == AV_NOPTS_VALUE)
            continue;
        const enum AVMediaType type = copy->codecpar->codec_type;
        const AVRational tick = muxer->origin.container->streams[packet->stream_index]->time_base;
        const int64_t start = llround(muxer->start / av_q2d(tick));
        if ((double)(packet->pts - start) * av_q2d(tick) >= muxer->end)
            break;
        packet->pts -= start;
        if (type == AVMEDIA_TYPE_SUBTITLE && packet->pts < 0 &&
            (packet->duration += packet->pts) > 0)
            packet->pts = 0;
        packet->dts = type != AVMEDIA_TYPE_VIDEO
                          ? packet->pts
                          : packet->dts - (packet->dts == AV_NOPTS_VALUE ? 0 : start);
        if ((type == AVMEDIA_TYPE_VIDEO || packet->pts + 2 * packet->duration >= 0) &&
            !container_put(&muxer->container, packet, copy, tick))
            return false;
    }
    return true;
}

static int64_t time_of(const Muxer *muxer, int64_t frame)
{
    const int64_t first = muxer->request.first_frame;
    return muxer->uneven
               ? origin_time(&muxer->origin, first + frame) - origin_time(&muxer->origin, first)
               : frame;
}

bool muxer_write(Muxer *muxer, AVPacket *packet)
{
    const int64_t end = time_of(muxer, packet->pts + 1);
    packet->pts = time_of(muxer, packet->pts);
    packet->dts = time_of(muxer, packet->dts);
    packet->duration = end - packet->pts;
    muxer->end = fmax(muxer->end, (double)end * av_q2d(muxer->tick));
    return container_put(&muxer->container, packet, muxer->video, muxer->tick) && catch_up(muxer);
}

bool muxer_finish(Muxer *muxer)
{
    if (muxer->request.carries == CARRY_PICTURE)
        muxer->end = INFINITY;
    return catch_up(muxer) && container_finish(&muxer->container);
}
