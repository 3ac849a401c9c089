/* dcat: reads and writes every kind of file, and converts depth. */
#include "base/json.h"
#include "common/clip.h"
#include "common/command.h"
#include "dcat/conversion.h"
#include "formats/media/decoder.h"
#include "formats/media/media_reader.h"
#include "formats/media/media_writer.h"
#include "formats/media/muxer.h"
#include "formats/media/origin.h"
#include "formats/media/splice.h"
#include "formats/media/tracks.h"
#include "formats/video/joined.h"
#include "formats/video/series.h"

/* What it does for another command. STRICT reads dloop's depth, and the next two write its result,
 * in that form unless the name asks for another. DISTANCES reads for dpack, TRACKS checks for a
 * texture and its depth in one file, and TIMES lists the frames' times without decoding them. */
enum { ALONE = -1, READING, WRITING, MUXING, STRICT, TO_RAW, TO_Y4M, DISTANCES, TRACKS, TIMES };

static bool texture;
static const char *report_path, *times_path, *guide_path, *pace_path, *request_text;
static char **parts;
static int part_count;
static int gateway = ALONE;

static const Option options[] = {
    {"--texture", NULL, "the video is texture, not depth", .flag = &texture},
    {"--guide", "TEXTURE", "enlarge the depth to this texture, along its edges",
     .text = &guide_path},
    {"--report", "FILE", "also write what was read as JSON", .text = &report_path},
    {"--times", "FILE", "also write each frame's time in seconds, one a line", .text = &times_path},
    {"--paced-by", "DEPTH", NULL, .text = &pace_path},
    {"--gateway", "read|write|mux|strict|raw|y4m|distances|tracks|times", NULL, .choice = &gateway},
    {"--request", "WORD", NULL, .text = &request_text},
    {0},
};

static bool open_media(VideoReader *video, const char *path)
{
    video->hint.distances = gateway == DISTANCES || conversion_takes_distances();
    if (pace_path) /* only the times of that depth count */
        video->hint.range = RANGE_FULL;
    return media_open(video, path, video_flags.threads,
                      gateway == READING || gateway == STRICT || gateway == DISTANCES ||
                          guide_path || conversion_is_for_depth());
}

/* A command that has started this one holds the file itself, as standard output. */
static VideoWriter *create_media(const char *path, const VideoFormat *format,
                                 const MediaRequest *request)
{
    const bool numbered = is_numbered_output(path);
    Output *output = numbered ? NULL : output_open(gateway == WRITING ? "-" : path, NULL);
    if (!output && !numbered)
        return NULL;
    MediaRequest asked = *request;
    return !request_text || parse_request(request_text, &asked)
               ? media_create(output, path, format, &asked)
               : NULL;
}

static VideoReader *open_parts(const char *path, VideoHint hint)
{
    return part_count > 1 && path == *parts ? video_open_joined(parts, part_count, hint)
                                            : video_open(path, hint);
}

static bool write_report(Output *report, const VideoReader *video, int frames, DepthScale scale)
{
    const CodeTable *codes = &video->codes;
    const Shape shape = video->stored;
    const int *rate = video->format.rate;
    Buffer text = {0};
    buffer_printf(
        &text,
        "{\"container\":\"%s\",\"width\":%d,\"height\":%d,\"bits\":%d,\"chroma\":%d,\"frames\":%d",
        video->media        ? video->media
        : video->format.y4m ? "y4m"
                            : "raw",
        shape.width, shape.height, shape.bits, (int)shape.chroma, frames);
    if (rate[0] && rate[1])
        buffer_printf(&text, ",\"frame_rate\":\"%d/%d\"", rate[0], rate[1]);
    if (scale.near > 0) {
        json_add_real(&text, "near", scale.near);
        json_add_real(&text, "far", scale.far);
    }
    if (codes->count)
        json_add_real(&text, "unit", codes->float_unit > 0 ? codes->float_unit : codes->unit);
    if (codes->bound.known) {
        json_add_real(&text, "tolerance_mm", codes->bound.millimetres);
        json_add_real(&text, "tolerance_percent", codes->bound.percent);
    }
    buffer_printf(&text, "%s}\n", scale.zero_invalid ? ",\"zero_invalid\":true" : "");
    return output_and_free(report, &text);
}

static bool open_input(Clip *clip, const char *path, VideoReader **video)
{
    VideoReader *guide;
    if (texture && (guide_path || video_flags.range >= 0))
        return fail_usage("--texture cannot go with flags that convert depth");
    clip->any_sizes = pace_path;
    clip->depths[0].check = CHECK_NONE;
    if (texture) /* dloop wants a frame of it for each frame of the depth */
        return (!pace_path || clip_add(clip, pace_path, ROLE_DEPTH, &guide)) &&
               clip_add(clip, path, ROLE_TEXTURE, video);
    if (guide_path && conversion_is_for_depth())
        return fail_usage("--guide takes levels as they are; convert them in a run before it");
    clip->depths[0].check = gateway == STRICT           ? CHECK_STRICT
                            : gateway != ALONE          ? CHECK_NONE
                            : conversion_is_for_depth() ? CHECK_COLOUR
                                                        : CHECK_WARNINGS;
    return clip_add_view(clip, path, guide_path, video, &guide);
}

static bool write_time(Output *times, const Clip *clip, const VideoReader *video)
{
    const bool own = video->time != NO_TIME && !video_flags.fps;
    int rate[2];
    rate_or_default(&video->format, rate);
    if (!own && !video->format.rate[0])
        warn("%s: has neither times nor a frame rate, so --times counts 25 frames a second",
             video->name);
    Buffer line = {0};
    buffer_add_time(&line, own ? video->time : time_at_rate(clip->frame, rate));
    buffer_add_char(&line, '\n');
    return output_and_free(times, &line);
}

static bool copy_frames(Clip *clip, const VideoReader *video, Conversion *conversion,
                        VideoWriter *writer)
{
    Output *report = NULL, *times = NULL;
    bool ok = (!report_path || (report = output_open(report_path, NULL))) &&
              (!times_path || (times = output_open(times_path, NULL)));
    if (gateway != ALONE || times || pace_path)
        clip->evenly_timed = NULL;
    Next next = NEXT_ERROR;
    while (ok && (next = clip_next(clip)) == NEXT_OK) {
        const Picture *frame = conversion_apply(conversion, video);
        if (conversion->format.untimed && video->time != NO_TIME)
            video_tell_time(writer, video->time);
        ok = frame && video_write(writer, frame) && (!times || write_time(times, clip, video));
    }
    const DepthScale scale =
        conversion->format.scale.near > 0 ? conversion->format.scale : video->format.scale;
    return ok && next == NEXT_END && clip_finish(clip) &&
           (!report || write_report(report, video, clip->videos[0]->frames, scale));
}

static bool copy(const char *path)
{
    /* A container that is written, and a second input, look up the times in the whole file. */
    Clip clip = {.open = open_parts,
                 .open_media = open_media,
                 .create_media = create_media,
                 .raw_is_16_bit = conversion_takes_distances(),
                 .streams = !is_container_name(output_path) && !guide_path && !pace_path};
    Conversion conversion = {.quiet = gateway != ALONE};
    VideoReader *video;
    VideoWriter *writer = NULL;
    bool ok = open_input(&clip, path, &video);
    if (ok && gateway == DISTANCES)
        conversion_start_as_stored(&conversion, video);
    else
        ok = ok && conversion_start(&conversion, video, output_path);
    conversion.format.untimed = gateway == READING || gateway == DISTANCES;
    conversion.format.y4m &= gateway != TO_RAW;
    ok = ok &&
         (writer = clip_create(&clip, output_path, part_count > 1 ? NULL : path, video,
                               conversion.format, video->hint.depth ? ROLE_DEPTH : ROLE_TEXTURE)) &&
         copy_frames(&clip, video, &conversion, writer);
    if (ok)
        conversion_finish(&conversion, video->name);
    clip_close(&clip);
    conversion_free(&conversion);
    return ok;
}

static bool mux(void)
{
    MediaRequest request = {.depth = true};
    Input *input = input_open("-");
    const Output *output = input ? output_open("-", NULL) : NULL;
    const bool ok = output && (!request_text || parse_request(request_text, &request)) &&
                    mux_stream(input, output, output_path, &request);
    input_close(input);
    return ok;
}

static bool check_tracks(const char *path)
{
    Origin origin;
    const bool ok = origin_open(&origin, path, path, (VideoHint){0}) && origin.container &&
                    track_at(origin.container, 1);
    origin_close(&origin);
    return ok || fail("%s: is no file with two video tracks", path);
}

static bool list_times(void)
{
    VideoHint hint;
    Input *input =
        video_hint("-", texture ? ROLE_TEXTURE : ROLE_DEPTH, &hint) ? input_open("-") : NULL;
    Decoder *decoder = input ? decoder_open(input, &hint, 1) : NULL;
    Times times = {0};
    const bool ok = decoder && decoder_list_times(decoder, &times) &&
                    output_whole("-", times.at, times.count * sizeof *times.at);
    times_free(&times);
    decoder_close(decoder);
    input_close(input);
    return ok;
}

static bool run(char **operands, int count)
{
    libav_listen();
    parts = operands;
    part_count = count;
    if (gateway == MUXING)
        return mux();
    if (gateway == TIMES)
        return list_times();
    if (gateway == TRACKS)
        return check_tracks(count ? operands[0] : "-");
    for (int i = 0; count > 1 && i < count; i++)
        protect_video(operands[i]);
    if (count < 2 || options_given_besides(" -o --texture --threads ") ||
        !can_splice(operands, count, output_path))
        return copy(count ? operands[0] : "-");
    const Output *output = output_open(output_path, NULL);
    return output && splice_files(operands, count, output, output_path);
}

int main(int argc, char **argv)
{
    (void)argc;
    static const Option *const tables[] = {
        options,           conversion_options, video_options, video_role_options,
        container_options, chroma_options,     NULL};
    static const Command command = {
        .name = "dcat",
        .usage = "[OPTION]... [VIDEO]...",
        .summary = "Copy video from any kind of file to any other, and convert depth.",
        .options = tables,
        .most_operands = MAX_FRAME,
        .run = run,
    };
    return command_main(&command, argv);
}
