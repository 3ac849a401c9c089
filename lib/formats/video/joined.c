#include "formats/video/joined.h"

#include "formats/video/series.h"

typedef struct {
    char *const *paths;
    int count, next;
    VideoHint hint;
    VideoFormat first;
    VideoReader *part, *whole;
} Joined;

/* Y4M is taken as it is, whatever its tag says. */
static bool is_limited(const VideoReader *part)
{
    return part->media && part->format.range == RANGE_LIMITED;
}

static bool open_next(Joined *joined)
{
    video_close(joined->part);
    const VideoReader *part = joined->part =
        video_open(joined->paths[joined->next++], joined->hint);
    if (!part)
        return false;
    VideoFormat format = part->format;
    const VideoFormat *first = &joined->first;
    if (part->hint.reading.depth && !is_limited(part))
        format.range = RANGE_FULL;
    if (joined->next == 1)
        joined->first = format;
    if (memcmp(&format.shape, &first->shape, sizeof format.shape) != 0)
        return fail("%s: is %s, but %s is %s", part->name, shape_name(format.shape).text,
                    joined->paths[0], shape_name(first->shape).text);
    if ((format.range == RANGE_FULL) != (first->range == RANGE_FULL))
        return fail("%s: differs from %s in being of full or limited range", part->name,
                    joined->paths[0]);
    if ((int64_t)format.rate[0] * first->rate[1] != (int64_t)format.rate[1] * first->rate[0])
        warn("%s: has another frame rate than %s, whose rate it gets", part->name,
             joined->paths[0]);
    if (part->container && !part->hint.reading.depth)
        warn("%s: any sound of joined videos is left out", joined->paths[0]);
    return !strcmp(scale_text(format.scale).text, scale_text(first->scale).text) ||
           fail("%s: has other near and far distances than %s; make all parts with the "
                "same " SETTING("near") " "
                                        "and " SETTING("far"),
                part->name, joined->paths[0]);
}

static Next read_frame(void *context, Picture *frame)
{
    Joined *joined = context;
    Next next;
    while ((next = video_read(joined->part)) == NEXT_END && joined->next < joined->count)
        if (!open_next(joined))
            return NEXT_ERROR;
    if (next != NEXT_OK)
        return next;
    const VideoReader *part = joined->part;
    VideoReader *whole = joined->whole;
    frame->data = part->frame.data;
    video_take_time(whole,
                    whole->stamps.count && part->frames == 1 ? whole->stamps.at[joined->next - 1]
                                                             : part->time,
                    part->frames == 1);
    return video_take_codes(whole, &part->codes, part->name) ? NEXT_OK : NEXT_ERROR;
}

static bool rewind_parts(void *context)
{
    Joined *joined = context;
    joined->next = 0;
    return open_next(joined);
}

static void close_parts(void *context)
{
    Joined *joined = context;
    video_close(joined->part);
    free(joined);
}

VideoReader *video_open_joined(char *const *paths, int count, VideoHint hint)
{
    Joined *joined = allocate(1, sizeof *joined);
    *joined = (Joined){.paths = paths, .count = count, .hint = hint};
    if (!open_next(joined)) {
        close_parts(joined);
        return NULL;
    }
    VideoReader *video = joined->whole = allocate(1, sizeof *video);
    *video = (VideoReader){
        .name = copy_string(paths[0]),
        .hint = joined->part->hint,
        .stored = joined->first.shape,
        .format = joined->first,
        .laid = joined->first.shape,
        .frame.shape = joined->first.shape,
        .time = NO_TIME,
        .first_time = NO_TIME,
        .media = joined->part->media ? joined->part->media
                 : joined->first.y4m ? "y4m"
                                     : "raw",
        .source = {
            .context = joined, .read = read_frame, .rewind = rewind_parts, .close = close_parts}};
    code_table_copy(&video->codes, &joined->part->codes);
    series_times(paths, count, &video->stamps);
    if (video->stamps.count)
        times_rate(&video->stamps, video->format.rate);
    return video;
}
