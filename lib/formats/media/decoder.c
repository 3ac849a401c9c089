#include "formats/media/decoder.h"

#include "base/limits.h"
#include "formats/media/key_frame.h"
#include "formats/media/orientation.h"
#include "formats/media/own_track.h"
#include "formats/media/pictures/pages.h"
#include "formats/media/stream_facts.h"
#include "formats/media/tracks.h"
#include "pack/ffv1/parameters.h"

struct Decoder {
    Input *input;
    FileKind kind;
    AVFrame *frame;
    int64_t frames, packets;

    AVFormatContext *container;
    AVStream *stream;
    AVCodecContext *codec;
    AVPacket *packet;

    CodeTable table;

    int64_t start;    /* the time of the first frame */
    KeyFrame resumed; /* until decoding reaches it, after a skip */

    Pages pages;
    OwnTrack own;
};

static bool is_container(const Decoder *decoder)
{
    return decoder->kind >= KIND_MP4 && decoder->kind <= KIND_AVI;
}

/* A file may point to others, as playlists and QuickTime's references do. */
static int refuse_to_open(AVFormatContext *container, AVIOContext **io, const char *url, int flags,
                          AVDictionary **options)
{
    (void)container, (void)io, (void)url, (void)flags, (void)options;
    return AVERROR(EPERM);
}

static bool open_as(AVFormatContext **container, const Input *input, const char *format, int lead)
{
    libav_listen();
    AVIOContext *io = libav_io(input->fd, false);
    *container = allocated(avformat_alloc_context());
    (*container)->pb = io;
    (*container)->skip_initial_bytes = lead;
    (*container)->io_open = refuse_to_open;
    (*container)->format_whitelist =
        av_strdup(format ? format : "mov,matroska,avi,mpegts,hevc,h264,obu,ivf");
    const int status =
        avformat_open_input(container, "", format ? av_find_input_format(format) : NULL, NULL);
    if (status < 0)
        libav_io_free(&io);
    return libav_check(status, input->name, "is cut off, damaged or not video");
}

bool demuxer_open(AVFormatContext **container, const Input *input)
{
    return open_as(container, input, NULL, 0) &&
           libav_check(avformat_find_stream_info(*container, NULL), input->name,
                       "is cut off or damaged");
}

void demuxer_close(AVFormatContext **container)
{
    AVIOContext *io = *container ? (*container)->pb : NULL;
    avformat_close_input(container);
    libav_io_free(&io);
}

static bool open_stream(Decoder *decoder, const ReadSettings *reading)
{
    static const char *const formats[] = {[KIND_PNG] = "png_pipe",
                                          [KIND_JPEG] = "jpeg_pipe",
                                          [KIND_TIFF] = "tiff_pipe",
                                          [KIND_EXR] = "exr_pipe",
                                          [KIND_PPM] = "ppm_pipe"};
    const char *name = decoder->input->name;
    const bool picture = is_picture_kind(decoder->kind);
    if (picture ? !open_as(&decoder->container, decoder->input, formats[decoder->kind],
                           decoder->kind == KIND_PNG ? png_lead(decoder->input) : 0)
                : !demuxer_open(&decoder->container, decoder->input))
        return (decoder->kind == KIND_STREAM &&
                fail("%s: has no Y4M signature and is no video stream; raw video needs " SETTING(
                         "size") " WxH",
                     name));
    decoder->stream = choose_track(decoder->container, picture ? &(ReadSettings){0} : reading);
    return decoder->stream || fail_at("%s", name);
}

static bool open_codec(Decoder *decoder, int threads)
{
    const char *name = decoder->input->name;
    const bool picture = is_picture_kind(decoder->kind);
    if (!stream_code_table(decoder->container, decoder->stream, &decoder->table))
        return fail_at("%s", name);
    for (unsigned i = 0; i < decoder->container->nb_streams; i++)
        if (decoder->container->streams[i] != decoder->stream)
            decoder->container->streams[i]->discard = AVDISCARD_ALL;
    const AVCodec *codec = avcodec_find_decoder(decoder->stream->codecpar->codec_id);
    if (!codec)
        return fail("%s: has no video that can be decoded; its codec is %s", name,
                    avcodec_get_name(decoder->stream->codecpar->codec_id));
    decoder->codec = allocated(avcodec_alloc_context3(codec));
    decoder->packet = allocated(av_packet_alloc());
    const int status = avcodec_parameters_to_context(decoder->codec, decoder->stream->codecpar);
    decoder->codec->framerate =
        (AVRational){0, 1}; /* or a demuxer's default would pass for timing */
    decoder->codec->thread_count = picture ? 1 : threads;
    decoder->codec->err_recognition =
        AV_EF_CRCCHECK | (decoder->kind == KIND_TIFF
                              ? 0
                              : AV_EF_EXPLODE); /* or it refuses any tag that it does not know */
    decoder->codec->max_pixels = 2 * (int64_t)MAX_PIXELS;
    return libav_check(status < 0 ? status : avcodec_open2(decoder->codec, codec, NULL), name,
                       "cannot be decoded");
}

static bool open_pages(Decoder *decoder, const ReadSettings *reading)
{
    Input *input = decoder->input;
    const char *foreign = foreign_format(input, false);
    if (foreign)
        return fail_foreign(input->name, foreign);
    switch (decoder->kind) {
    case KIND_PLAIN:
        return fail("%s: is damaged, or not a picture", input->name);
    case KIND_PFM:
    case KIND_PGM:
    case KIND_NPY:
    case KIND_COLMAP:
        return array_pages_open(&decoder->pages, input, decoder->kind);
    case KIND_NPZ:
        return zip_pages_open(&decoder->pages, input, reading);
    case KIND_TIFF:
        return tiff_pages_open(&decoder->pages, input, reading);
    case KIND_EXR:
        return exr_pages_open(&decoder->pages, input, reading);
    case KIND_HEIF:
        return heif_pages_open(&decoder->pages, input, reading);
    case KIND_JPEG:
        return jpeg_pages_open(&decoder->pages, input, reading);
    case KIND_PNG:
        decoder->pages.orientation = png_lead(input) ? 0 : png_orientation(input->fd);
        return check_png_lead(input);
    default:
        return true;
    }
}

/* FFmpeg knows every codec, and so chooses among several tracks. A track of ours is never left to
 * it, since it would pass over damage and refuse the short frames of the first release. */
static bool open_by_ffmpeg(Decoder *decoder, const ReadSettings *reading, int threads)
{
    Input *input = decoder->input;
    if (!input_spool(input) || !open_stream(decoder, reading))
        return false;
    if (decoder->kind != KIND_MATROSKA || !stream_is_our_ffv1(decoder->stream))
        return open_codec(decoder, threads);
    const int index = track_number(decoder->container, decoder->stream);
    demuxer_close(&decoder->container);
    return input_seek(input, 0) && own_track_open_file(&decoder->own, input) &&
           own_track_choose(&decoder->own, index, threads);
}

/* Opens the file that begins where the input stands, if it has one video track and that is ours. */
static bool finds_own_track(Decoder *decoder)
{
    if (own_track_open_file(&decoder->own, decoder->input) && own_track_is_alone(&decoder->own))
        return true;
    own_track_close(&decoder->own);
    return false;
}

Decoder *decoder_open(Input *input, const ReadSettings *reading, int threads)
{
    Decoder *decoder = allocate(1, sizeof *decoder);
    *decoder = (Decoder){.input = input, .frame = allocated(av_frame_alloc())};
    bool ok = input_fill(input, LONG_SIGNATURE_BYTES);
    decoder->kind = kind_by_content(input, false);
    if (ok && decoder->kind == KIND_MATROSKA && reading->track <= 0 && finds_own_track(decoder))
        ok = own_track_choose(&decoder->own, 0, threads);
    else
        ok = ok && (decoder->kind == KIND_MATROSKA || open_pages(decoder, reading)) &&
             (decoder->pages.read || open_by_ffmpeg(decoder, reading, threads));
    if (!ok)
        decoder_close(decoder);
    return ok ? decoder : NULL;
}

Next decoder_next_file(Decoder *decoder, int threads)
{
    if (!decoder->own.reader || !input_buffered(decoder->input))
        return NEXT_END;
    const bool alone = own_track_is_alone(&decoder->own);
    own_track_close(&decoder->own);
    decoder->frames = 0;
    if (!alone || !finds_own_track(decoder))
        return fail_next("%s: another Matroska file follows its end, and is damaged or has other "
                         "tracks; give the files to dcat one by one",
                         decoder->input->name);
    return own_track_choose(&decoder->own, 0, threads) ? NEXT_OK : NEXT_ERROR;
}

void decoder_close(Decoder *decoder)
{
    if (!decoder)
        return;
    avcodec_free_context(&decoder->codec);
    av_packet_free(&decoder->packet);
    av_frame_free(&decoder->frame);
    demuxer_close(&decoder->container);
    pages_close(&decoder->pages);
    own_track_close(&decoder->own);
    free(decoder->table.distances);
    free(decoder);
}

static int index_entries(const AVStream *stream)
{
#if LIBAVFORMAT_VERSION_MAJOR < 59
    return stream->nb_index_entries;
#else
    return avformat_index_get_entries_count(stream);
#endif
}

/* Sends the decoder the next packet, or tells it that there is none. */
static int feed(Decoder *decoder)
{
    AVPacket *packet = decoder->packet;
    int status;
    while ((status = av_read_frame(decoder->container, packet)) >= 0 &&
           packet->stream_index != decoder->stream->index)
        av_packet_unref(packet);
    if (status == AVERROR_EOF) {
        const bool listed = decoder->kind == KIND_MP4 || decoder->kind == KIND_MOV;
        const bool missing = listed && decoder->packets < index_entries(decoder->stream);
        return missing ? AVERROR_INVALIDDATA : avcodec_send_packet(decoder->codec, NULL);
    }
    const bool skipped = decoder->packets++ < decoder->resumed.packet;
    if (status >= 0 && !skipped)
        status = packet->flags & AV_PKT_FLAG_CORRUPT ? AVERROR_INVALIDDATA
                                                     : avcodec_send_packet(decoder->codec, packet);
    av_packet_unref(packet);
    return status;
}

static Next decode(Decoder *decoder)
{
    const AVFrame *frame = decoder->frame;
    int status;
    while ((status = avcodec_receive_frame(decoder->codec, decoder->frame)) == AVERROR(EAGAIN) &&
           (status = feed(decoder)) >= 0)
        continue;
    const bool ended = status == AVERROR_EOF;
    if (libav_complaint() || (ended && !decoder->frames) ||
        (status >= 0 && (frame->decode_error_flags || frame->flags & AV_FRAME_FLAG_CORRUPT)))
        status = AVERROR_INVALIDDATA;
    else if (ended)
        return NEXT_END;
    if (!libav_check(status, decoder->input->name, "is cut off or damaged"))
        return NEXT_ERROR;
    const AVRational aspect = frame->sample_aspect_ratio;
    if (decoder->codec->codec_id != AV_CODEC_ID_FFV1 ||
        code_table_fits_stamp(&decoder->table, stamp_in_aspect(aspect.num, aspect.den)))
        return NEXT_OK;
    error_locate("%s: frame %" PRId64, decoder->input->name, decoder->frames);
    return NEXT_ERROR;
}

/* Frames that are coded after a key frame but shown before it have been counted as skipped. */
static Next decode_in_order(Decoder *decoder)
{
    Next next;
    do
        next = decode(decoder);
    while (next == NEXT_OK && decoder->resumed.frame &&
           decoder->frame->pts < decoder->resumed.time);
    decoder->resumed = (KeyFrame){0};
    if (!decoder->frames)
        decoder->start = decoder->frame->pts;
    return next;
}

static Next next_page(Decoder *decoder)
{
    if (decoder_is_spent(decoder))
        return NEXT_END;
    return decoder->pages.read(&decoder->pages, decoder->frames, decoder->frame) ? NEXT_OK
                                                                                 : NEXT_ERROR;
}

Next decoder_next(Decoder *decoder, const AVFrame **frame)
{
    const Next next = decoder->own.reader ? own_track_next(&decoder->own, decoder->frame)
                      : decoder->codec    ? decode_in_order(decoder)
                                          : next_page(decoder);
    decoder->frames += next == NEXT_OK;
    *frame = decoder->frame;
    return next;
}

static bool has_times(const Decoder *decoder)
{
    return is_container(decoder) || decoder->kind == KIND_TS;
}

int64_t decoder_time(const Decoder *decoder)
{
    if (decoder->own.reader)
        return decoder->own.frame.time;
    return has_times(decoder) && decoder->frame->pts != AV_NOPTS_VALUE
               ? stream_time(decoder->container, decoder->stream, decoder->frame->pts)
               : NO_TIME;
}

bool decoder_list_times(Decoder *decoder, Times *times)
{
    if (decoder->own.reader)
        return own_track_list_times(&decoder->own, times);
    if (has_times(decoder))
        stream_list_stamps(decoder->container, decoder->stream, times);
    for (size_t i = 0; i < times->count; i++)
        times->at[i] = stream_time(decoder->container, decoder->stream, times->at[i]);
    return true;
}

/* A second demuxer looks ahead, so that nothing is lost if it finds no key frame. */
static KeyFrame look_ahead(const Decoder *decoder, int64_t wanted)
{
    AVFormatContext *scout = NULL;
    const KeyFrame key = demuxer_open(&scout, decoder->input)
                             ? find_key_frame(scout, decoder->stream, decoder->start, wanted)
                             : (KeyFrame){0};
    demuxer_close(&scout);
    return key;
}

int decoder_skip(Decoder *decoder, int count)
{
    const int64_t before = decoder->frames;
    if (decoder->own.reader) {
        if (input_is_file(decoder->input))
            decoder->frames = track_seek(decoder->own.reader, before + count);
        if (decoder->frames < 0) {
            error_locate("%s", decoder->input->name);
            return -1;
        }
    } else if (!decoder->codec) {
        decoder->frames = FFMIN(before + count, decoder->pages.count);
    } else if (before && is_container(decoder) && !libav_complaint()) {
        const KeyFrame key = look_ahead(decoder, before + count);
        if (key.frame > before && key.packet >= decoder->packets) {
            avcodec_flush_buffers(decoder->codec);
            decoder->resumed = key;
            decoder->frames = key.frame;
        }
        /* Damage that the scout has met is met again, if it matters. */
        libav_listen();
    }
    return (int)(decoder->frames - before);
}

bool decoder_is_spent(const Decoder *decoder)
{
    return decoder->pages.read && decoder->frames == decoder->pages.count;
}

bool decoder_picks_channel(const Decoder *decoder)
{
    return decoder->kind == KIND_NPZ || decoder->kind == KIND_EXR;
}

bool decoder_has_both(const Decoder *decoder)
{
    return decoder->pages.embedded;
}

FileKind decoder_kind(const Decoder *decoder)
{
    return decoder->kind;
}

static AVRational rate_of(const Decoder *decoder)
{
    if (decoder->kind == KIND_STREAM &&
        (decoder->codec->framerate.num || strcmp(decoder->container->iformat->name, "ivf") != 0))
        return decoder->codec->framerate;
    return stream_rate(decoder->stream, decoder->kind == KIND_MATROSKA);
}

void decoder_read_notes(const Decoder *decoder, VideoFormat *format)
{
    if (decoder->own.reader && decoder->frames == 1)
        own_track_read_notes(&decoder->own, format);
    if (!decoder->codec)
        return;
    if (decoder->frames == 1)
        read_scale_note(tag_value(decoder->container->metadata, SCALE_KEY), &format->scale);
    frame_read_notes(decoder->frame, format);
}

void decoder_describe(const Decoder *decoder, VideoFormat *format)
{
    AVFrame *frame = decoder->frame;
    format->whole = decoder->pages.whole;
    format->unit = decoder->kind == KIND_COLMAP;
    decoder_read_notes(decoder, format);
    if (decoder->own.reader)
        own_track_describe(&decoder->own, format);
    if (decoder->own.reader || is_picture_kind(decoder->kind))
        return;
    format->interlacing = frame_interlacing(frame);
    const AVRational rate = rate_of(decoder),
                     aspect =
                         av_guess_sample_aspect_ratio(decoder->container, decoder->stream, frame);
    if (rate.num > 0 && rate.den > 0)
        av_reduce(&format->rate[0], &format->rate[1], rate.num, rate.den, 999999);
    if (aspect.num > 0)
        av_reduce(&format->aspect[0], &format->aspect[1], aspect.num, aspect.den, 9999);
}

const CodeTable *decoder_table(const Decoder *decoder)
{
    return decoder->own.reader ? track_table(decoder->own.reader) : &decoder->table;
}

Turning decoder_turning(const Decoder *decoder)
{
    if (decoder->own.reader)
        return own_track_turning(&decoder->own);
    return decoder->pages.orientation || !decoder->codec
               ? turning_of_orientation(decoder->pages.orientation)
               : turning_of_video(decoder->stream, decoder->frame, decoder->input->name);
}
