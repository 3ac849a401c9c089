#include "formats/video/video_reader.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/system.h"
#include "formats/text/time_list.h"
#include "formats/video/file_kinds.h"
#include "formats/video/plain_video.h"
#include "formats/video/series.h"

static Request request_for(const VideoReader *video, Job job)
{
    return (Request){.job = job,
                     .name = video->name,
                     .is_series = !video->original && !video->container,
                     .threads = video->hint.threads,
                     .reading = video->hint.reading};
}

bool video_open_through_dcat(VideoReader *video, const char *path)
{
    (void)path; /* that of a series is its name */
    int ends[2];
    if (!system_pipe(ends))
        return fail("%s: cannot make a pipe: %s", video->name, strerror(errno));
    video->original = video->input;
    if (video->original) /* a library in an earlier child may have moved the shared offset */
        lseek(video->original->fd, input_tell(video->original), SEEK_SET);
    video->input = input_adopt(ends[0], video->name);
    const Request request = request_for(video, JOB_READ);
    const bool started = child_start(&video->child, &request,
                                     video->original ? video->original->fd : ends[0], ends[1]);
    close(ends[1]);
    if (!started || plain_open_y4m(video))
        return started;
    if (video->input->ended)
        child_wait(&video->child);
    return false;
}

static bool list_through_dcat(const VideoReader *video, Times *times)
{
    int ends[2];
    if (!system_pipe(ends))
        return fail("%s: cannot make a pipe: %s", video->name, strerror(errno));
    const Request request = request_for(video, JOB_TIMES);
    Text *text = text_adopt(input_adopt(ends[0], video->name));
    Child child = {0};
    const bool started = child_start(&child, &request, video->container->fd, ends[1]);
    close(ends[1]);
    const bool ok = started && times_read_all(text, times) && child_wait(&child);
    child_stop(&child);
    text_close(text);
    return ok;
}

bool video_has_times(const VideoReader *video)
{
    return video->first_time != NO_TIME && (video->stamps.count || video->container);
}

bool video_list_times(const VideoReader *video, Times *times)
{
    for (size_t i = 0; i < video->stamps.count; i++)
        times_add(times, video->stamps.at[i]);
    return times->count || list_through_dcat(video, times);
}

void video_take_time(VideoReader *video, int64_t time, bool new_part)
{
    if (!video->frames)
        video->time = video->first_time = time;
    if (!video->frames || new_part)
        video->time_shift = 0;
    if (!video->frames || video->first_time == NO_TIME)
        return;
    int rate[2];
    rate_or_default(&video->format, rate);
    const int64_t due = video->time + time_at_rate(1, rate);
    if (time != NO_TIME && time + video->time_shift < video->time + new_part) {
        if (!new_part)
            warn("%s: its times go back, so the later ones are moved", video->name);
        video->time_shift = due - time;
    }
    video->time = time == NO_TIME ? due : time + video->time_shift;
}

bool video_take_codes(VideoReader *video, const CodeTable *table, const char *part)
{
    if (!table->count != !video->codes.count)
        return fail("%s: holds %s, unlike the frames before; convert the packed ones with " SETTING(
                        "to-metric") " first",
                    part, table->count ? "packed distances" : "no packed distances");
    if (table->count && table->checksum != video->codes.checksum)
        code_table_copy(&video->codes, table);
    return true;
}

/* FFmpeg seeks, so a stream becomes a file first. */
static bool open_media(VideoReader *video, const char *path, FileKind kind)
{
    video->media = kind == KIND_STREAM     ? "stream"
                   : is_picture_kind(kind) ? "pictures"
                                           : "container";
    Input *input = video->input;
    if (!input)
        return series_read_times(path, &video->stamps) && video->hint.open_media(video, path);
    if (video->hint.streams && kind == KIND_MATROSKA && !input_is_file(input))
        input_remember(input);
    else if (!input_spool(input))
        return false;
    if (input_is_file(input) && kind != KIND_STREAM && !is_picture_kind(kind))
        video->container = input;
    return video->hint.open_media(video, path);
}

static bool read_format(VideoReader *video, const char *path)
{
    if (!video->input)
        return open_media(video, path, KIND_PNG);
    if (!input_fill(video->input, SIGNATURE_BYTES))
        return false;
    if (!input_buffered(video->input))
        return fail("%s: is empty: 0 bytes, expected at least 1 frame", video->name);
    if (input_holds(video->input, 0, Y4M_SIGNATURE, strlen(Y4M_SIGNATURE)))
        return plain_open_y4m(video);
    const FileKind named = input_kind_by_name(path);
    const bool may_be_raw = video->hint.shape.width && named == KIND_PLAIN;
    if (!may_be_raw && !input_fill(video->input, LONG_SIGNATURE_BYTES))
        return false;
    const char *foreign = foreign_format(video->input, may_be_raw);
    if (foreign)
        return fail_foreign(video->name, foreign);
    const FileKind found = kind_by_content(video->input, may_be_raw);
    if (found == KIND_PLAIN && named != KIND_PLAIN && !video->hint.shape.width)
        return fail("%s: is damaged, or not what its name says", video->name);
    return found == KIND_PLAIN || !video->hint.open_media ? plain_open_raw(video)
                                                          : open_media(video, path, found);
}

/* Other files are halved where they are decoded. */
static bool settle_shape(VideoReader *video)
{
    video->laid = video->format.shape;
    if (video->media || !video->hint.reading.packed)
        return true;
    if (!halve_shape(&video->format.shape, video->hint.reading.packed))
        return fail_at("%s", video->name);
    video->half = picture_new(video->format.shape);
    return true;
}

VideoReader *video_open(const char *path, VideoHint hint)
{
    const bool series = hint.open_media && strcmp(path, "-") != 0 && is_series(path);
    Input *input = series ? NULL : input_open(path);
    if (!input && !series)
        return NULL;
    if (input && hint.name)
        input_rename(input, hint.name);
    VideoReader *video = allocate(1, sizeof *video);
    *video = (VideoReader){.input = input,
                           .name = copy_string(input ? input->name : path),
                           .hint = hint,
                           .time = NO_TIME,
                           .first_time = NO_TIME};
    if (!read_format(video, path) || !settle_shape(video)) {
        video_close(video);
        return NULL;
    }
    video->frame.shape = video->stored = video->format.shape;
    return video;
}

void video_close(VideoReader *video)
{
    if (!video)
        return;
    child_stop(&video->child);
    if (video->source.close)
        video->source.close(video->source.context);
    input_close(video->input);
    input_close(video->original);
    free(video->codes.distances);
    times_free(&video->stamps);
    picture_free(&video->half);
    free(video->storage);
    free(video->name);
    free(video);
}

/* Where the child's stream ends or breaks, the child knows why. */
static bool child_has_failed(VideoReader *video)
{
    return video->child.process && video->input->ended && !child_wait(&video->child);
}

static Next read_next(VideoReader *video)
{
    video->frame.shape = video->laid;
    const Next next = video->source.read ? video->source.read(video->source.context, &video->frame)
                                         : plain_read_frame(video);
    video->frames += next == NEXT_OK;
    return next;
}

static Next read_after_seek(VideoReader *video)
{
    if (video->source.skip) {
        const int passed =
            video->source.skip(video->source.context, video->seek_to - video->frames);
        if (passed < 0)
            return NEXT_ERROR;
        video->frames += passed;
    } else if (!video->source.read && input_is_file(video->input) &&
               !plain_seek_frames(video, video->seek_to)) {
        return NEXT_ERROR;
    }
    Next next;
    do
        next = read_next(video);
    while (next == NEXT_OK && video->frames <= video->seek_to);
    return next != NEXT_END ? next
                            : fail_next("%s: has %d frames, and " SETTING("skip") " %d leaves none",
                                        video->name, video->frames, video->seek_to);
}

Next video_read(VideoReader *video)
{
    const bool through_dcat = video->media && !video->source.read;
    if (through_dcat && video->frames == 1 && video->hint.reading.seek_to > 1)
        video->frames = video->hint.reading.seek_to;
    const Next next = !through_dcat && video->frames == 1 && video->seek_to > 1
                          ? read_after_seek(video)
                          : read_next(video);
    if (next == NEXT_OK && video->half.data) {
        copy_half(&video->half, &video->frame, wanted_side(&video->hint.reading));
        video->frame = video->half;
    }
    child_relay(&video->child);
    return next != NEXT_OK && child_has_failed(video) ? NEXT_ERROR : next;
}

bool video_mark(VideoReader *video)
{
    if (video->media)
        return !video->input || !video->input->remembers || input_spool(video->input);
    const bool ok = input_spool(video->input);
    video->first_frame = input_tell(video->input);
    return ok;
}

static bool restart_dcat(VideoReader *video)
{
    const VideoFormat format = video->format;
    child_stop(&video->child);
    input_close(video->input);
    video->input = video->original;
    video->original = NULL;
    const bool ok = video_open_through_dcat(video, video->name);
    const bool same = !memcmp(&video->format.shape, &video->stored, sizeof video->stored);
    video->format = format;
    return ok && (same || fail("%s: has changed while it was being read", video->name));
}

bool video_rewind(VideoReader *video)
{
    video->frames = 0;
    return video->source.read ? video->source.rewind(video->source.context)
           : video->media     ? restart_dcat(video)
                              : input_seek(video->input, video->first_frame);
}
