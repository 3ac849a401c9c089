#include "common/video_flags.h"

#include <string.h>

#include "base/limits.h"

VideoFlags video_flags = {.track = -1, .range = -1, .packed = -1, .container = -1, .chroma = -1};

const Option video_options[] = {
    {"--size", "WxH", "size of raw video", .text = &video_flags.size},
    {"--format", "NAME", "format of raw video, as ffmpeg names it (yuv420p)",
     .text = &video_flags.format},
    {"--fps", "RATE", "frames a second, such as 30 or 30000/1001 (the file's, or 25)",
     .text = &video_flags.fps},
    {"--range", "full|limited", "how the samples of depth are stored (as the file shows)",
     .choice = &video_flags.range},
    {"--track", "N", "the video track to read, from 0 (the one that fits)",
     .integer = &video_flags.track, .high = 999},
    {"--channel", "NAME", "the channel or array that is depth (the one that fits)",
     .text = &video_flags.channel},
    {"--packed", "right|left|top|bottom",
     "colour and depth share a picture, with depth on this side", .choice = &video_flags.packed},
    {"--leap", "N", NULL, .integer = &video_flags.seek_to, .high = MAX_FRAME},
    {"--skip", "N", "leave out the first N frames", .integer = &video_flags.skip,
     .high = MAX_FRAME},
    {"--frames", "N", "stop after N frames", .integer = &video_flags.frames, .low = 1,
     .high = MAX_FRAME},
    {"--threads", "N", "threads (0: one for each usable core)", .integer = &video_flags.threads,
     .high = MAX_THREADS},
    {0},
};

const Option video_role_options[] = {
    {"--depth-format", "NAME", "--format for depth alone",
     .text = &video_flags.role_format[ROLE_DEPTH]},
    {"--texture-format", "NAME", "--format for texture alone",
     .text = &video_flags.role_format[ROLE_TEXTURE]},
    {0},
};

const Option container_options[] = {
    {"--container", "raw|y4m", "form of the video written (as read)",
     .choice = &video_flags.container},
    {0},
};

const Option chroma_options[] = {
    {"--chroma", "400|420", "its chroma subsampling (as read)", .choice = &video_flags.chroma},
    {0},
};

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

bool video_hint(const char *path, Role role, VideoHint *hint)
{
    const VideoFlags *flags = &video_flags;
    const char *name = flags->role_format[role] ? flags->role_format[role] : flags->format;
    *hint = (VideoHint){.shape = {0, 0, 8, CHROMA_420},
                        .guessed = !name,
                        .depth = role == ROLE_DEPTH,
                        .range = flags->range + 1,
                        .has_track = flags->track >= 0,
                        .track = flags->track,
                        .channel = role == ROLE_DEPTH ? flags->channel : NULL,
                        .packed = flags->packed + 1,
                        .skip = flags->skip,
                        .threads = flags->threads};
    read_name(path, hint);
    if (flags->size && !parse_size(flags->size, &hint->shape))
        return fail_at("--size") || fail_as_usage();
    return !name || parse_pixel_format(name, &hint->shape) || fail_at("--format") ||
           fail_as_usage();
}

void video_flags_warn_unused(bool size_counts)
{
    options_warn_unused("--format --fps --range --track --channel --packed --container --chroma",
                        "without --map");
    options_warn_unused(size_counts ? "" : "--size", "without --map or --parallax");
}

bool given_width(int *width)
{
    VideoHint hint;
    if (!video_flags.size)
        return fail_usage("give --size");
    if (!video_hint("", ROLE_DEPTH, &hint))
        return false;
    *width = hint.shape.width;
    return true;
}

void selected_frames(int span[2])
{
    const int skip = video_flags.skip, frames = video_flags.frames;
    span[0] = skip;
    span[1] = frames && frames - 1 < MAX_FRAME - skip ? skip + frames - 1 : MAX_FRAME;
}
