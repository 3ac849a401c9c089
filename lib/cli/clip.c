#include "cli/clip.h"

#include "base/limits.h"
#include "cli/command.h"

static const char *size, *format, *role_format[2];
static int skip, frames, threads;
static int container = -1, chroma = -1;

const Option video_options[] = {
    {"--size", "WxH", "size of raw video", .text = &size},
    {"--format", "NAME", "format of raw video, as ffmpeg names it (yuv420p)", .text = &format},
    {"--skip", "N", "leave out the first N frames", .integer = &skip, .high = MAX_FRAME},
    {"--frames", "N", "stop after N frames", .integer = &frames, .low = 1, .high = MAX_FRAME},
    {"--threads", "N", "threads (0: one for each usable core)", .integer = &threads,
     .high = MAX_THREADS},
    {0},
};

const Option video_role_options[] = {
    {"--depth-format", "NAME", "--format for depth alone", .text = &role_format[ROLE_DEPTH]},
    {"--texture-format", "NAME", "--format for texture alone", .text = &role_format[ROLE_TEXTURE]},
    {0},
};

const Option container_options[] = {
    {"--container", "raw|y4m", "form of the video written (as read)", .choice = &container},
    {0},
};

const Option chroma_options[] = {
    {"--chroma", "400|420", "its chroma subsampling (as read)", .choice = &chroma},
    {0},
};

static bool raw_hint(Role role, RawHint *hint)
{
    const char *name = role_format[role] ? role_format[role] : format;
    *hint = (RawHint){{0, 0, 8, CHROMA_420}, .guessed = !name, .flat_chroma = role == ROLE_DEPTH};
    if (size && !parse_size(size, &hint->shape))
        return fail_at("--size") || fail_as_usage();
    return !name || parse_pixel_format(name, &hint->shape) || fail_at("--format") ||
           fail_as_usage();
}

bool clip_add(Clip *clip, const char *path, Role role, VideoReader **added)
{
    RawHint hint;
    VideoReader *video = raw_hint(role, &hint) ? video_open(path, hint) : NULL;
    if (!video)
        return false;
    clip->videos[clip->count++] = *added = video;
    const Shape shape = video->format.shape, first = clip->videos[0]->format.shape;
    if (shape.width != first.width || shape.height != first.height)
        return fail("%s: is %dx%d, but %s is %dx%d", video->name, shape.width, shape.height,
                    clip->videos[0]->name, first.width, first.height);
    if (size && (shape.width != hint.shape.width || shape.height != hint.shape.height))
        return fail("%s: is %dx%d, but --size is %s", video->name, shape.width, shape.height, size);
    if (role == ROLE_DEPTH && video->format.range == RANGE_LIMITED)
        command_warn("%s: depth is tagged as limited range; its samples are used as they are",
                     video->name);
    return true;
}

bool clip_same_format(const VideoReader *a, const VideoReader *b, bool in_chroma)
{
    const Shape first = a->format.shape, second = b->format.shape;
    return (first.bits == second.bits && (!in_chroma || first.chroma == second.chroma)) ||
           fail("%s: is %s, but %s is %s", a->name, shape_name(first).text, b->name,
                shape_name(second).text);
}

bool clip_check_texture(const VideoReader *texture)
{
    return texture->format.shape.bits <= MAX_TEXTURE_BITS ||
           fail("%s: texture has %d bits, over the limit of %d", texture->name,
                texture->format.shape.bits, MAX_TEXTURE_BITS);
}

static Next lengths_differ(const VideoReader *shorter, VideoReader *longer)
{
    /* A stream may never end, so counting it stops somewhere. */
    Next next = NEXT_OK;
    const bool file = input_is_file(longer->input);
    while ((file || longer->frames - shorter->frames < 1000) && next == NEXT_OK)
        next = video_read(longer);
    if (next == NEXT_ERROR)
        return next;
    return fail_next("%s: has %d frames, but %s has %s%d", shorter->name, shorter->frames,
                     longer->name, next == NEXT_OK ? "at least " : "", longer->frames);
}

static Next read_all(Clip *clip)
{
    VideoReader *ended = NULL, *going = NULL;
    for (int i = 0; i < clip->count; i++) {
        const Next next = video_read(clip->videos[i]);
        if (next == NEXT_ERROR)
            return next;
        *(next == NEXT_END ? &ended : &going) = clip->videos[i];
    }
    if (ended && going)
        return lengths_differ(ended, going);
    clip->ended = ended;
    return ended ? NEXT_END : NEXT_OK;
}

Next clip_next(Clip *clip)
{
    const VideoReader *first = clip->videos[0];
    const int64_t length = video_length_estimate(first) - skip;
    command_progress(clip->done, frames && (length <= 0 || frames < length) ? frames
                                 : length > 0                               ? length
                                                                            : 0);
    if (frames && clip->done == frames)
        return NEXT_END;
    Next next;
    do
        next = read_all(clip);
    while (next == NEXT_OK && first->frames <= skip);
    if (next == NEXT_END && !clip->done)
        return fail_next("%s: has %d frames, and --skip %d leaves none", first->name, first->frames,
                         skip);
    clip->frame = first->frames - 1;
    clip->done += next == NEXT_OK;
    return next;
}

Pool *clip_pool(Clip *clip)
{
    if (!clip->pool)
        clip->pool = pool_new(threads);
    return clip->pool;
}

void clip_close(Clip *clip)
{
    for (int i = 0; i < clip->count; i++)
        video_close(clip->videos[i]);
    pool_free(clip->pool);
}

bool given_width(int *width)
{
    RawHint hint;
    if (!size)
        return fail_usage("give --size");
    if (!raw_hint(ROLE_DEPTH, &hint))
        return false;
    *width = hint.shape.width;
    return true;
}

void selected_frames(int span[2])
{
    span[0] = skip;
    span[1] = frames && frames - 1 < MAX_FRAME - skip ? skip + frames - 1 : MAX_FRAME;
}

static VideoFormat as_asked(VideoFormat form)
{
    if (container >= 0)
        form.y4m = container == 1;
    if (chroma >= 0)
        form.shape.chroma = chroma ? CHROMA_420 : CHROMA_400;
    return form;
}

VideoWriter *create_like(const char *path, const char *updated, const VideoReader *like, Role role)
{
    VideoFormat form = as_asked(like->format);
    /* Without this tag, ffmpeg rescales the samples between gray and YUV. */
    if (role == ROLE_DEPTH && form.range == RANGE_UNTAGGED &&
        (!like->format.y4m || form.shape.chroma != like->format.shape.chroma))
        form.range = RANGE_FULL;
    return video_create(path, skip || frames ? NULL : updated, &form);
}

VideoWriter *create_map(const char *path, const VideoReader *like, Shape shape)
{
    VideoFormat form = like->format;
    form.shape = shape;
    form.range = RANGE_FULL;
    form = as_asked(form);
    return video_create(path, NULL, &form);
}
