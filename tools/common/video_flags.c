#include "common/video_flags.h"

#include <string.h>

#include "base/limits.h"

static VideoSettings given = {
    .track = -1, .range = -1, .packed = -1, .container = -1, .chroma = -1};

const Option video_options[] = {
    HEADING("Reading video"),
    {"--size", "WxH", "size of raw video", .text = &given.size},
    {"--format", "NAME", "format of raw video, as ffmpeg names it (yuv420p)",
     .text = &given.format},
    {"--fps", "RATE", "frames a second, such as 30 or 30000/1001 (the file's, or 25)",
     .text = &given.fps},
    {"--range", "full|limited", "how the samples of depth are stored (as the file shows)",
     .choice = &given.range},
    {"--track", "N", "the video track to read, from 0 (the one that fits)", .integer = &given.track,
     .high = 999},
    {"--channel", "NAME", "the channel or array that is depth (the one that fits)",
     .text = &given.channel},
    {"--packed", "right|left|top|bottom",
     "colour and depth share a picture, with depth on this side", .choice = &given.packed},
    {"--skip", "N", "leave out the first N frames", .integer = &given.skip, .high = MAX_FRAME},
    {"--frames", "N", "stop after N frames", .integer = &given.frames, .low = 1, .high = MAX_FRAME},
    {"--threads", "N", "threads (0: one for each usable core)", .integer = &given.threads,
     .high = MAX_THREADS},
    {0},
};

const Option video_role_options[] = {
    {"--depth-format", "NAME", "--format for depth alone", .text = &given.role_format[ROLE_DEPTH]},
    {"--texture-format", "NAME", "--format for texture alone",
     .text = &given.role_format[ROLE_TEXTURE]},
    {0},
};

const Option container_options[] = {
    HEADING("Writing video"),
    {"--container", "raw|y4m", "form of the video written (as read)", .choice = &given.container},
    {0},
};

const Option chroma_options[] = {
    {"--chroma", "400|420", "its chroma subsampling (as read)", .choice = &given.chroma},
    {0},
};

VideoSettings video_flags(void)
{
    return given;
}

/* MPEG's names end as in v1_depth_1920x1080_yuv420p16le.yuv. */
static void read_name(const char *path, VideoHint *hint)
{
    const char *slash = strrchr(path, '/'), *dot = strrchr(path, '.');
    if (!dot || strcasecmp(dot, ".yuv") != 0)
        return;
    char *name = copy_string(slash ? slash + 1 : path), *rest = name;
    for (const char *word; (word = strsep(&rest, "_."));) {
        Shape shape = hint->shape;
        if (parse_size(word, &shape))
            hint->shape = shape;
        else if (hint->shape.width && parse_pixel_format(word, &hint->shape))
            hint->guessed = false;
    }
    free(name);
    error_clear();
}

bool read_size_flag(const char *text, Shape *shape)
{
    return parse_size(text, shape) || fail_at("--size") || fail_as_usage();
}

bool video_hint(const VideoSettings *settings, const char *path, Role role, VideoHint *hint)
{
    const char *name = settings->role_format[role] ? settings->role_format[role] : settings->format;
    *hint = (VideoHint){.shape = {0, 0, 8, CHROMA_420},
                        .guessed = !name,
                        .reading = {.depth = role == ROLE_DEPTH,
                                    .range = settings->range + 1,
                                    .has_track = settings->track >= 0,
                                    .track = settings->track,
                                    .channel = role == ROLE_DEPTH ? settings->channel : NULL,
                                    .packed = settings->packed + 1,
                                    .seek_to = settings->skip},
                        .threads = settings->threads};
    read_name(path, hint);
    return (!settings->size || read_size_flag(settings->size, &hint->shape)) &&
           (!name || parse_pixel_format(name, &hint->shape) || fail_at("--format") ||
            fail_as_usage());
}

void video_flags_warn_unused(bool size_counts)
{
    options_warn_unused("--format --fps --range --track --channel --packed --container --chroma",
                        "without --map");
    options_warn_unused(size_counts ? "" : "--size", "without --map or --parallax");
}

void selected_frames(const VideoSettings *settings, int span[2])
{
    const int skip = settings->skip, frames = settings->frames;
    span[0] = skip;
    span[1] = frames && frames - 1 < MAX_FRAME - skip ? skip + frames - 1 : MAX_FRAME;
}
