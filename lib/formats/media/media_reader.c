#include "formats/media/media_reader.h"

#include "convert/inspect.h"
#include "formats/media/decoder.h"
#include "formats/media/unpack.h"
#include "formats/video/series.h"

typedef struct {
    VideoReader *video;
    Series series; /* empty if the video's own input is the file */
    size_t next_file;
    Input *input; /* the series' current picture */
    Decoder *decoder;
    Unpacker unpacker;
    const AVFrame *frame;
    Picture picture;
    DepthScale scale; /* of the first frame */
    bool fresh;       /* no frame of the current file has been decoded */
    bool new_part;    /* the picture is the first of its file */
    bool held;        /* that picture has not been handed out yet */
} Media;

static void close_file(Media *media)
{
    decoder_close(media->decoder);
    input_close(media->input);
    media->decoder = NULL;
    media->input = NULL;
}

static Next open_next_file(Media *media)
{
    close_file(media);
    if (media->next_file == (media->series.count ? media->series.count : 1))
        return NEXT_END;
    Input *input = media->video->input;
    if (media->series.count)
        input = media->input = input_open(media->series.paths[media->next_file]);
    media->next_file++;
    media->fresh = true;
    const bool ok = input && (media->input || !input_is_file(input) || input_seek(input, 0)) &&
                    (media->decoder = decoder_open(input, &media->video->hint.reading,
                                                   media->video->hint.threads));
    return ok ? NEXT_OK : NEXT_ERROR;
}

static Next advance(Media *media)
{
    Next next = media->decoder ? decoder_next(media->decoder, &media->frame) : NEXT_END;
    media->new_part = next == NEXT_END;
    if (next == NEXT_END && media->decoder)
        media->fresh =
            (next = decoder_next_file(media->decoder, media->video->hint.threads)) == NEXT_OK;
    if (next == NEXT_END)
        next = open_next_file(media);
    if (next == NEXT_OK && media->new_part)
        next = decoder_next(media->decoder, &media->frame);
    if (next == NEXT_OK && (media->fresh || is_picture_kind(decoder_kind(media->decoder)))) {
        media->unpacker.turning = decoder_turning(media->decoder);
        media->unpacker.channel =
            decoder_picks_channel(media->decoder) ? NULL : media->video->hint.reading.channel;
        media->fresh = false;
    }
    if (next != NEXT_OK || unpack(&media->unpacker, media->frame, &media->picture))
        return next;
    error_locate("%s", media->input ? media->input->name : media->video->name);
    return NEXT_ERROR;
}

static bool holds_one_frame(const char *path)
{
    const FileKind kind = input_kind_by_name(path);
    return is_picture_kind(kind) && kind != KIND_TIFF && kind != KIND_NPY && kind != KIND_NPZ;
}

static int skip_frames(void *context, int count)
{
    Media *media = context;
    const Series *series = &media->series;
    int passed = decoder_skip(media->decoder, count);
    while (passed >= 0 && passed < count && media->next_file < series->count &&
           (!media->decoder || decoder_is_spent(media->decoder) ||
            holds_one_frame(media->input->name))) {
        close_file(media);
        if (holds_one_frame(series->paths[media->next_file])) {
            media->next_file++;
            passed++;
        } else {
            const int more = open_next_file(media) == NEXT_OK
                                 ? decoder_skip(media->decoder, count - passed)
                                 : -1;
            passed = more < 0 ? -1 : passed + more;
        }
    }
    return passed;
}

/* One scale is passed on for the whole video. A stream gives it only now and then. */
static bool check_scale(const Media *media, const char *name)
{
    VideoFormat noted = {.scale = media->new_part ? (DepthScale){0} : media->scale};
    decoder_read_notes(media->decoder, &noted);
    const ScaleText now = scale_text(noted.scale), first = scale_text(media->scale);
    return !strcmp(now.text, first.text) ||
           fail("%s: frame %d: near and far change from %s to %s; read the parts one by one, or "
                "make them with the same " SETTING("near") " and " SETTING("far"),
                name, media->video->frames, *first.text ? first.text : "none",
                *now.text ? now.text : "none");
}

/* Deep channels that differ hold data, however little colour they make. */
static const char *colour_of(const Media *media)
{
    const char *colour = colour_kind(&media->picture);
    return !colour && media->unpacker.mixed
               ? "has channels that differ; name the one that is depth with " SETTING("channel")
               : colour;
}

static Next read_frame(void *context, Picture *frame)
{
    Media *media = context;
    const Next next = media->held ? NEXT_OK : advance(media);
    media->held = false;
    if (next != NEXT_OK)
        return next;
    const char *name = media->input ? media->input->name : media->video->name;
    const char *colour = media->unpacker.depth ? colour_of(media) : NULL;
    const Shape shape =
        media->unpacker.depth ? luma_shape(media->picture.shape) : media->picture.shape;
    if (colour)
        return fail_next("%s: frame %d %s", name, media->video->frames, colour);
    if (memcmp(&shape, &frame->shape, sizeof shape) != 0)
        return fail_next("%s: frame %d is %s, but the first is %s", name, media->video->frames,
                         shape_name(shape).text, shape_name(frame->shape).text);
    if (media->unpacker.depth && !check_scale(media, name))
        return NEXT_ERROR;
    VideoReader *video = media->video;
    if (!video_take_codes(video, decoder_table(media->decoder), name))
        return NEXT_ERROR;
    frame->data = media->picture.data;
    video_take_time(video,
                    video->stamps.count && media->new_part ? video->stamps.at[media->next_file - 1]
                                                           : decoder_time(media->decoder),
                    media->new_part);
    if (video->frames && video->input) /* video_mark() would have come by now */
        input_forget(video->input);
    return NEXT_OK;
}

static bool rewind_media(void *context)
{
    Media *media = context;
    close_file(media);
    media->next_file = 0;
    media->held = false;
    return true;
}

static void close_media(void *context)
{
    Media *media = context;
    close_file(media);
    unpacker_free(&media->unpacker);
    series_free(&media->series);
    free(media);
}

/* Encoders that are given grey or Y4M keep the samples, and tag them as limited or not at all. A
 * tag for limited range therefore proves nothing, and the samples and the kind of file decide. */
static SampleRange range_of_depth(const Media *media)
{
    const VideoReader *video = media->video;
    const AVFrame *frame = media->frame;
    const bool grey = media->picture.shape.chroma == CHROMA_400,
               tagged = frame->color_range == AVCOL_RANGE_MPEG;
    if (video->hint.reading.range)
        return video->hint.reading.range;
    if (is_rgb(frame) || is_full_range(frame) || (grey && !tagged) ||
        is_picture_kind(decoder_kind(media->decoder)))
        return RANGE_FULL;
    const char *reason = exceeds_limited_range(&media->picture) ? "its samples lie outside 16..235"
                         : grey                                 ? "it is 4:0:0"
                         : decoder_kind(media->decoder) == KIND_STREAM ? "it is a bare stream"
                                                                       : NULL;
    if (reason)
        warn("%s: is not tagged as full range, but is taken so since %s; " SETTING(
                 "range") " full or " SETTING("range") " "
                                                       "limited settles it",
             video->name, reason);
    else
        warn("%s: is taken as limited range, and 16..235 is stretched to the full scale; " SETTING(
                 "range") " "
                          "limited or " SETTING("range") " full settles it",
             video->name);
    return reason ? RANGE_FULL : RANGE_LIMITED;
}

static void describe_texture(const Media *media, VideoFormat *format)
{
    const AVFrame *frame = media->frame;
    const int numbers[] = {frame->color_primaries, frame->color_trc,
                           is_rgb(frame) ? AVCOL_SPC_SMPTE170M : (int)frame->colorspace};
    for (int i = 0; i < COUNT(numbers); i++)
        format->colour[i] = numbers[i] == AVCOL_PRI_UNSPECIFIED || numbers[i] > 99 ? 0 : numbers[i];
    format->range = is_rgb(frame)                            ? RANGE_LIMITED
                    : is_full_range(frame)                   ? RANGE_FULL
                    : frame->color_range == AVCOL_RANGE_MPEG ? RANGE_LIMITED
                                                             : RANGE_UNTAGGED;
    format->siting = frame->chroma_location == AVCHROMA_LOC_LEFT      ? "mpeg2"
                     : frame->chroma_location == AVCHROMA_LOC_TOPLEFT ? "paldv"
                                                                      : NULL;
}

/* dpack's video is depth, whatever it was opened as. */
static bool read_codes(Media *media)
{
    VideoReader *video = media->video;
    const Shape shape = media->picture.shape;
    video->hint.reading.depth = media->unpacker.depth = true;
    video->hint.reading.range = RANGE_FULL;
    code_table_copy(&video->codes, decoder_table(media->decoder));
    return (shape.bits == 16 && shape.chroma == CHROMA_400) ||
           fail("%s: its code table does not fit the video, which is %s and not gray16le",
                video->name, shape_name(shape).text);
}

static bool describe(Media *media)
{
    VideoReader *video = media->video;
    VideoFormat *format = &video->format;
    if (decoder_table(media->decoder)->count && !read_codes(media))
        return false;
    const char *colour = video->hint.reading.depth ? colour_of(media) : NULL;
    if (colour && (video->hint.strict || video->hint.reading.packed))
        return fail("%s: %s", video->name, colour);
    if (colour) {
        warn("%s: %s; it is copied as texture, as " SETTING("texture") " does", video->name,
             colour);
        video->hint.reading.depth = media->unpacker.depth = false;
    }
    *format = (VideoFormat){.shape = media->picture.shape, .y4m = true};
    decoder_describe(media->decoder, format);
    if (video->stamps.count)
        times_rate(&video->stamps, format->rate);
    media->scale = format->scale;
    if (media->unpacker.turning.transposed)
        memcpy(format->aspect, (int[]){format->aspect[1], format->aspect[0]},
               sizeof format->aspect);
    if (video->hint.reading.depth) {
        /* denc's note settles the range, as the flag does. */
        if (!video->hint.reading.range)
            video->hint.reading.range = format->range;
        format->range = range_of_depth(media);
        format->shape.chroma = CHROMA_400;
    } else {
        describe_texture(media, format);
    }
    return true;
}

bool media_open(VideoReader *video, const char *path)
{
    Media *media = allocate(1, sizeof *media);
    *media = (Media){.video = video,

                     .unpacker.depth = video->hint.reading.depth,
                     .unpacker.side = wanted_side(&video->hint.reading),
                     .held = true};
    video->source = (FrameSource){media, read_frame, rewind_media, close_media, skip_frames};
    return (video->input || series_list(path, &media->series)) && advance(media) == NEXT_OK &&
           describe(media);
}
