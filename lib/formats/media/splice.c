#include "formats/media/splice.h"

#include <libavcodec/bsf.h>

#include "formats/media/container.h"
#include "formats/media/decoder.h"
#include "formats/media/origin.h"
#include "formats/video/file_kinds.h"

/* What a player takes from the first frame and keeps for all. */
typedef struct {
    VideoFormat format;
    Turning turning;
} Look;

/* False for codes, and for what cannot be decoded. Near and far may be in the stream alone. */
static bool read_look(const char *path, Look *look)
{
    Input *input = input_open(path);
    Decoder *decoder = input ? decoder_open(input, &(ReadSettings){0}, 1) : NULL;
    const AVFrame *frame;
    const bool ok =
        decoder && decoder_next(decoder, &frame) == NEXT_OK && !decoder_table(decoder)->count;
    *look = (Look){0};
    if (ok) {
        decoder_describe(decoder, &look->format);
        look->turning = decoder_turning(decoder);
    }
    decoder_close(decoder);
    input_close(input);
    return ok;
}

static bool look_alike(char *const *paths, int count)
{
    Look first, look;
    bool alike = read_look(paths[0], &first);
    for (int i = 1; alike && i < count; i++) {
        const VideoFormat *a = &first.format, *b = &look.format;
        alike = read_look(paths[i], &look) && a->range == b->range &&
                !strcmp(scale_text(a->scale).text, scale_text(b->scale).text) &&
                !memcmp(&first.turning, &look.turning, sizeof look.turning);
    }
    return alike;
}

/* A file that is joined. Close it even on failure. */
typedef struct {
    Input *input;
    Origin origin;
} Part;

static bool part_open(Part *part, const char *path)
{
    *part = (Part){.input = input_open(path)};
    return part->input && origin_open(&part->origin, part->input, (ReadSettings){0});
}

static void part_close(Part *part)
{
    origin_close(&part->origin);
    input_close(part->input);
}

static bool same_header(const AVCodecParameters *a, const AVCodecParameters *b)
{
    return a->extradata_size == b->extradata_size &&
           (!a->extradata_size || !memcmp(a->extradata, b->extradata, a->extradata_size));
}

/* HEVC can change its headers at any key frame. `varies` is set if it does. */
static bool parts_agree(char *const *paths, int count, const char *name, bool *varies)
{
    Part first;
    bool agree = part_open(&first, paths[0]);
    const AVCodecParameters *a = agree ? first.origin.video->codecpar : NULL;
    for (int i = 0; agree && i < count; i++) {
        Part part;
        agree = part_open(&part, paths[i]) && part.origin.container->nb_streams == 1;
        const AVCodecParameters *b = agree ? part.origin.video->codecpar : a;
        *varies |= !same_header(a, b);
        agree = agree && a->codec_id == b->codec_id && a->width == b->width &&
                a->height == b->height && a->format == b->format &&
                a->color_range == b->color_range && (a->codec_id == AV_CODEC_ID_HEVC || !*varies);
        part_close(&part);
    }
    agree = agree && avformat_query_codec(av_guess_format(NULL, name, NULL), a->codec_id,
                                          FF_COMPLIANCE_NORMAL) == 1;
    part_close(&first);
    return agree;
}

bool can_splice(char *const *paths, int count, const char *name)
{
    struct stat file;
    bool can = is_container_name(name);
    for (int i = 0; i < count; i++)
        can = can && is_container_name(paths[i]) && stat(paths[i], &file) == 0 &&
              S_ISREG(file.st_mode);
    return can && parts_agree(paths, count, name, &(bool){false}) && look_alike(paths, count);
}

/* Where headers vary, a filter puts each part's before its key frames. */
static bool open_filter(AVBSFContext **filter, const Origin *part, bool varies, const char *name)
{
    int status = av_bsf_alloc(av_bsf_get_by_name(varies ? "hevc_mp4toannexb" : "null"), filter);
    status =
        status < 0 ? status : avcodec_parameters_copy((*filter)->par_in, part->video->codecpar);
    return libav_check(status < 0 ? status : av_bsf_init(*filter), name, "cannot be joined");
}

typedef struct {
    Container container;
    AVStream *video;
    bool varies;
    double end;          /* of the parts so far, in seconds */
    int64_t last_decode; /* in the video's time base */
} Splice;

static bool start(Splice *splice, const Origin *first, const AVBSFContext *filter)
{
    splice->video = container_add_copy(&splice->container, first->video);
    if (splice->varies) {
        const uint32_t tag = splice->video->codecpar->codec_tag ? MKTAG('h', 'e', 'v', '1') : 0;
        if (avcodec_parameters_copy(splice->video->codecpar, filter->par_out) < 0)
            allocated(NULL);
        splice->video->codecpar->codec_tag = tag;
    }
    av_dict_copy(&splice->container.context->metadata, first->container->metadata, 0);
    return container_keep_upright(&splice->container, splice->video, first->video) &&
           container_start(&splice->container);
}

/* Matroska keeps no times of decoding, so those only have to rise and not be late. */
static bool copy_part(Splice *splice, Origin *part, AVBSFContext *filter, const char *name)
{
    const AVRational tick = part->video->time_base, rate = part->video->avg_frame_rate,
                     base = splice->video->time_base;
    const int64_t shift = llround(splice->end / av_q2d(tick)) - origin_time(part, 0);
    AVPacket *packet = allocated(av_packet_alloc());
    int64_t packets = 0;
    bool ok = true;
    for (; ok && av_read_frame(part->container, packet) >= 0; av_packet_unref(packet), packets++) {
        const bool whole = !(packet->flags & (AV_PKT_FLAG_CORRUPT | AV_PKT_FLAG_DISCARD)) &&
                           (packets || packet->flags & AV_PKT_FLAG_KEY);
        ok = (whole || fail("%s: is damaged, or was cut between key frames; give " SETTING(
                                "range") " or " SETTING("bits") " "
                                                                "to code it again",
                            name)) &&
             libav_check(av_bsf_send_packet(filter, packet), name, "is damaged") &&
             libav_check(av_bsf_receive_packet(filter, packet), name, "is damaged");
        if (!ok)
            break;
        packet->pts += shift;
        packet->dts = origin_time(part, packets - part->video->codecpar->video_delay) + shift;
        av_packet_rescale_ts(packet, tick, base);
        splice->last_decode = packet->dts = FFMAX(packet->dts, splice->last_decode + 1);
        ok = container_put(&splice->container, packet, splice->video, base);
    }
    av_packet_free(&packet);
    const bool even = rate.num > 0 && !origin_is_uneven(part, av_inv_q(rate));
    splice->end += even
                       ? (double)packets / av_q2d(rate)
                       : (double)(origin_time(part, packets) - origin_time(part, 0)) * av_q2d(tick);
    return ok && ((!libav_complaint() && packets >= part->video->nb_frames) ||
                  fail("%s: is cut off or damaged", name));
}

bool splice_files(char *const *paths, int count, const Output *output, const char *name)
{
    Splice splice = {.last_decode = INT64_MIN};
    container_open(&splice.container, output, name);
    bool ok = parts_agree(paths, count, name, &splice.varies);
    for (int i = 0; ok && i < count; i++) {
        AVBSFContext *filter = NULL;
        Part part;
        ok = part_open(&part, paths[i]) && origin_read_times(&part.origin) &&
             open_filter(&filter, &part.origin, splice.varies, paths[i]) &&
             (splice.video || start(&splice, &part.origin, filter)) &&
             copy_part(&splice, &part.origin, filter, paths[i]);
        av_bsf_free(&filter);
        part_close(&part);
    }
    ok = ok && container_finish(&splice.container);
    container_close(&splice.container);
    return ok;
}
