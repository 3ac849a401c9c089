#include "dcat/copy.h"

#include "base/json.h"
#include "common/clip.h"
#include "formats/media/media_reader.h"
#include "formats/media/media_writer.h"
#include "formats/video/file_kinds.h"
#include "formats/video/joined.h"
#include "formats/video/series.h"

static bool serves(const CopySettings *settings, Job job)
{
    return settings->request && settings->request->job == job;
}

static bool reads_distances(const CopySettings *settings)
{
    return serves(settings, JOB_READ) && settings->request->reading.distances;
}

static const char *leader_of(const CopySettings *settings)
{
    return settings->request ? settings->request->leader : NULL;
}

static VideoReader *open_parts(const void *context, const char *path, VideoHint hint)
{
    const CopySettings *settings = context;
    hint.open_media = media_open;
    hint.name = serves(settings, JOB_READ) ? settings->request->name : NULL;
    hint.reading.distances = reads_distances(settings) || settings->conversion.metric;
    hint.strict = serves(settings, JOB_READ) || serves(settings, JOB_DEPTH) || settings->guide ||
                  conversion_is_for_depth(&settings->conversion);
    if (path == leader_of(settings)) /* only the times of that depth count */
        hint.reading.range = RANGE_FULL;
    return settings->part_count > 1 && path == *settings->parts
               ? video_open_joined(settings->parts, settings->part_count, hint)
               : video_open(path, hint);
}

/* A command that has started this one holds the file itself, as standard output. */
static VideoWriter *create_media(const void *context, const char *path, const VideoFormat *format,
                                 const WriteSettings *writing)
{
    const CopySettings *settings = context;
    const bool numbered = is_numbered_output(path), asked = serves(settings, JOB_WRITE);
    Output *output = numbered ? NULL : output_open(asked ? "-" : path, NULL);
    return output || numbered
               ? media_create(output, path, format, asked ? &settings->request->writing : writing)
               : NULL;
}

static DepthCheck check_for(const CopySettings *settings)
{
    if (serves(settings, JOB_DEPTH))
        return CHECK_STRICT;
    if (settings->request || settings->texture)
        return CHECK_NONE;
    return conversion_is_for_depth(&settings->conversion) ? CHECK_COLOUR : CHECK_WARNINGS;
}

static bool open_input(const CopySettings *settings, Clip *clip, VideoReader **video)
{
    VideoReader *other;
    const char *leader = leader_of(settings);
    if (settings->texture && (settings->guide || settings->video.range >= 0))
        return fail_usage("--texture cannot go with flags that convert depth");
    if (settings->guide && conversion_is_for_depth(&settings->conversion))
        return fail_usage("--guide takes levels as they are; convert them in a run before it");
    clip->any_sizes = leader;
    clip->depths[0].check = check_for(settings);
    if (!settings->texture)
        return clip_add_view(clip, *settings->parts, settings->guide, video, &other);
    return (!leader || clip_add(clip, leader, ROLE_DEPTH, &other)) &&
           clip_add(clip, *settings->parts, ROLE_TEXTURE, video);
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

static bool write_time(Output *times, const Clip *clip, const VideoReader *video)
{
    const bool own = video->time != NO_TIME && !clip->settings.fps;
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

static bool copy_frames(const CopySettings *settings, Clip *clip, const VideoReader *video,
                        Conversion *conversion, VideoWriter *writer)
{
    Output *report = NULL, *times = NULL;
    bool ok = (!settings->report || (report = output_open(settings->report, NULL))) &&
              (!settings->times || (times = output_open(settings->times, NULL)));
    if (settings->request || times)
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

bool copy_video(const CopySettings *settings)
{
    /* A container that is written, and a second input, look up the times in the whole file. */
    Clip clip = {.settings = settings->video,
                 .media = {settings, open_parts, create_media},
                 .raw_is_16_bit = settings->conversion.metric,
                 .streams = !is_container_name(settings->output) && !settings->guide &&
                            !leader_of(settings)};
    Conversion conversion = {.asked = settings->conversion, .quiet = settings->request};
    VideoReader *video;
    VideoWriter *writer = NULL;
    bool ok = open_input(settings, &clip, &video);
    if (ok && reads_distances(settings))
        conversion_start_as_stored(&conversion, video);
    else
        ok = ok && conversion_start(&conversion, video, &settings->video, settings->output);
    conversion.format.untimed = serves(settings, JOB_READ);
    conversion.format.y4m &= !serves(settings, JOB_RAW);
    ok = ok &&
         (writer = clip_create(
              &clip, settings->output, settings->part_count > 1 ? NULL : *settings->parts, video,
              conversion.format, video->hint.reading.depth ? ROLE_DEPTH : ROLE_TEXTURE)) &&
         copy_frames(settings, &clip, video, &conversion, writer);
    if (ok)
        conversion_finish(&conversion, video->name);
    clip_close(&clip);
    conversion_free(&conversion);
    return ok;
}
