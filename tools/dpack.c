/* dpack: stores a sensor's distances as FFV1, within a tolerance. */
#include <inttypes.h>

#include "base/json.h"
#include "base/limits.h"
#include "common/clip.h"
#include "common/command.h"
#include "convert/inspect.h"
#include "formats/text/time_list.h"
#include "formats/video/file_kinds.h"
#include "pack/packer.h"
#include "pack/units.h"

static const char *metric, *tolerance_text = "0", *report_path, *times_path;
static int preset = PACK_MEDIUM, keyint = 24;
static bool plain;

static const Option options[] = {
    {"--metric", "mm|m|N", "the unit of the distances, or N to the metre", .text = &metric},
    {"--tolerance", "T", "the most that one may change: 10mm, 1% or 2mm,0.5% (0)",
     .text = &tolerance_text},
    {"--times", "FILE", "each frame's time in seconds, one a line (the input's)",
     .text = &times_path},
    {"--plain", NULL, "store the distances themselves, for any decoder; larger", .flag = &plain},
    {"--preset", "fast|medium|slow", "how hard to search (medium)", .choice = &preset},
    {"--keyint", "N", "a frame to seek to every N frames (24)", .integer = &keyint, .low = 1,
     .high = MAX_FRAME},
    {"--report", "FILE", "also write the size and the error as JSON", .text = &report_path},
    {0},
};

typedef struct {
    Clip clip;
    VideoReader *video;
    PackSettings settings;
    Packer *packer;
    Output *report;
    Text *list;      /* of --times */
    Times listed;    /* as far as it has been read */
    bool judged;     /* a frame has shown what the samples are */
    int64_t topmost; /* samples of the highest value */
} Run;

static bool read_promise(Run *run)
{
    const char *name = run->video->name;
    PackSettings *settings = &run->settings;
    const VideoFormat *format = &run->video->format;
    const ErrorBound *old = &format->bound;
    const bool exact = settings->millimetres == 0 && settings->share == 0;
    if (format->scale.near > 0)
        return fail("%s: holds levels, not distances; convert them with dcat --to-metric first",
                    name);
    options_warn_unused(settings->repacked ? "--metric" : "", "on a file that says its unit");
    options_warn_unused("--range", "on distances");
    if (!settings->repacked && !metric)
        return fail_usage("--metric is needed, to say what the distances count: mm, m, or how many "
                          "make a metre");
    if (!settings->repacked && !read_unit(metric, &settings->unit))
        return false;
    if (settings->repacked && !exact && (!old->known || old->millimetres > 0 || old->percent > 0))
        warn("%s: %s packed with a tolerance already, and the errors add up; pack the original if "
             "you have it",
             name, old->known ? "was" : "may have been");
    return format->shape.bits != FLOAT_BITS || format->whole || !exact ||
           fail_usage("%s: holds floats, which need a --tolerance such as 1mm or 0.1%%", name);
}

/* A recording's times may come through a pipe of their own, each with its frame. */
static bool open_times(Run *run)
{
    int *rate = run->settings.video.rate, listed_rate[2];
    if (times_path && !(run->list = text_open(times_path)))
        return false;
    const bool live = run->list && run->settings.recording && !input_is_file(run->list->input);
    if (run->list && !live && !times_read_all(run->list, &run->listed))
        return false;
    times_rate(&run->listed, listed_rate);
    if (listed_rate[0] && !run->clip.settings.fps)
        memcpy(rate, listed_rate, sizeof listed_rate);
    if (!live)
        rate_or_default(&(VideoFormat){.rate = {rate[0], rate[1]}}, rate);
    return true;
}

static bool time_of_frame(Run *run, int64_t *time)
{
    const size_t frame = (size_t)run->clip.frame;
    Next next = NEXT_OK;
    if (!run->list) {
        const bool own = run->video->time != NO_TIME && !run->clip.settings.fps;
        *time = own ? run->video->time : time_at_rate(run->clip.done - 1, run->settings.video.rate);
        return true;
    }
    while (run->listed.count <= frame && next == NEXT_OK)
        next = times_read_next(run->list, &run->listed);
    if (next != NEXT_OK)
        return next == NEXT_END &&
               fail("%s: has %zu times, and none for frame %zu of %s", run->list->name,
                    run->listed.count, frame, run->video->name);
    *time = run->listed.at[frame];
    return true;
}

static bool check_times_used(const Run *run)
{
    if (!run->clip.ended || run->listed.count <= (size_t)run->video->frames)
        return true;
    error_set(ERROR_INPUT, "%s: has %zu times, but %s has %d frames", run->list->name,
              run->listed.count, run->video->name, run->video->frames);
    if (run->settings.recording)
        warn("%s", error_message());
    return run->settings.recording;
}

/* Swapped bytes are harmless if they are kept exactly, and are noise to a tolerance. */
static bool check_samples(Run *run)
{
    const Picture *frame = &run->video->frame;
    const char *colour = run->judged ? NULL : colour_kind(frame);
    if (colour)
        return fail("%s: %s", run->video->name, colour);
    const bool swapped = !run->judged && looks_byte_swapped(frame);
    run->judged = run->judged || frame->shape.bits != 16 || !is_blank(frame);
    if (!swapped)
        return true;
    error_set(
        ERROR_INPUT,
        "%s: seems to have the two bytes of each sample swapped; pipe it through dcat --range "
        "full --container raw and dd conv=swab, into dpack --size %dx%d",
        run->video->name, frame->shape.width, frame->shape.height);
    const bool exact = run->settings.millimetres == 0 && run->settings.share == 0;
    if (exact)
        warn("%s", error_message());
    return exact;
}

/* Where frames have been dropped, a container may give a mean rate, and the file needs the pace. */
static bool survey(Run *run)
{
    Times times = {0};
    int64_t time;
    Next next = NEXT_ERROR;
    bool ok = video_mark(run->video);
    while (ok && (next = clip_next(&run->clip)) == NEXT_OK)
        if ((ok = check_samples(run) && time_of_frame(run, &time) &&
                  packer_count(run->packer, &run->video->frame)))
            times_add(&times, time);
    if (!times_are_even(&times) && !run->clip.settings.fps) {
        int rate[2];
        times_rate(&times, rate);
        packer_set_rate(run->packer, rate);
    }
    times_free(&times);
    return ok && next == NEXT_END && check_times_used(run) && clip_rewind(&run->clip);
}

static bool open_files(Run *run, const char *path, const char *output_path)
{
    double millimetres, share;
    const FileKind kind = kind_by_name(output_path);
    if ((kind != KIND_PLAIN && kind != KIND_MATROSKA) || !check_writable_name(output_path) ||
        has_extension(output_path, " .y4m" RAW_EXTENSIONS HEVC_EXTENSIONS))
        return fail_usage("%s: dpack writes Matroska; name a .mkv file", output_path);
    if (!read_tolerance(tolerance_text, &millimetres, &share) ||
        !clip_add(&run->clip, path, ROLE_DEPTH, &run->video))
        return false;
    const VideoReader *video = run->video;
    const VideoFormat *format = &video->format;
    run->settings = (PackSettings){.video = {.shape = format->shape,
                                             .rate = {format->rate[0], format->rate[1]},
                                             .aspect = {format->aspect[0], format->aspect[1]}},
                                   .interlacing = format->interlacing,
                                   .unit = format->unit,
                                   .whole = format->whole,
                                   .bound = format->bound,
                                   .repacked = format->unit > 0,
                                   .millimetres = millimetres,
                                   .share = share,
                                   .plain = plain,
                                   .effort = preset,
                                   .keyint = keyint,
                                   .recording = !video->media && !input_is_file(video->input),
                                   .name = video->name,
                                   .first_frame = run->clip.settings.skip};
    Output *output = read_promise(run) && open_times(run) ? output_open(output_path, NULL) : NULL;
    if (!output)
        return false;
    if (output_is_terminal(output))
        return fail_usage("will not write video to a terminal; redirect it or give -o");
    run->packer = packer_new(&run->settings, clip_pool(&run->clip), output);
    return run->packer && (!report_path || (run->report = output_open(report_path, NULL))) &&
           (run->settings.recording || plain || survey(run));
}

static bool pack_frames(Run *run)
{
    const Picture *frame = &run->video->frame;
    int64_t time;
    Next next;
    while ((next = clip_next(&run->clip)) == NEXT_OK && check_samples(run) &&
           time_of_frame(run, &time)) {
        run->topmost += (int64_t)count_samples(frame).top;
        if (!packer_add(run->packer, frame, time))
            return false;
    }
    if (next != NEXT_END && run->settings.recording)
        (void)packer_flush(run->packer); /* a recording keeps what came before the fault */
    return next == NEXT_END && check_times_used(run);
}

static double ratio_of(const PackFigures *figures)
{
    return (double)plane_bytes(figures->shape, 0) * figures->frames / (double)figures->bytes;
}

static bool write_report(Output *report, const PackFigures *figures)
{
    Buffer text = {0};
    buffer_printf(&text,
                  "{\"width\":%d,\"height\":%d,\"frames\":%d,\"bytes\":%" PRId64 ",\"codes\":%zu",
                  figures->shape.width, figures->shape.height, figures->frames, figures->bytes,
                  figures->codes);
    json_add_real(&text, "ratio", ratio_of(figures));
    json_add_real(&text, "max_error_mm", figures->error_mm);
    json_add_real(&text, "max_error_percent", 100 * figures->error_share);
    buffer_printf(&text, "}\n");
    return output_and_free(report, &text);
}

static bool finish(Run *run)
{
    PackFigures figures;
    if (!packer_finish(run->packer, &figures) ||
        (run->report && !write_report(run->report, &figures)) || !outputs_commit())
        return false;
    if (run->topmost)
        warn("%s: %" PRId64
             " samples have the highest value, %d, which marks a hole; they come back "
             "as 0",
             run->video->name, run->topmost, (1 << run->video->stored.bits) - 1);
    command_note("%d frame%s in %" PRId64
                 " bytes, ratio %.1f to 1, largest error %.4g mm and %.3g%%",
                 figures.frames, figures.frames == 1 ? "" : "s", figures.bytes, ratio_of(&figures),
                 figures.error_mm, 100 * figures.error_share);
    return true;
}

static bool run_command(const CommandLine *line)
{
    Run run = {.clip = {.settings = video_flags(), .distances = true, .raw_is_16_bit = true}};
    const bool ok = open_files(&run, line->count ? line->operands[0] : "-", line->output) &&
                    pack_frames(&run) && finish(&run);
    packer_free(run.packer);
    text_close(run.list);
    times_free(&run.listed);
    clip_close(&run.clip);
    return ok;
}

const Command command = {.name = "dpack",
                         .usage = "--metric UNIT [OPTION]... [DISTANCES]",
                         .summary =
                             "Store a sensor's distances as FFV1 in Matroska, within a tolerance.",
                         .options = {options, video_options},
                         .most_operands = 1,
                         .run = run_command};
