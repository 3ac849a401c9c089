#include "common/clip.h"

#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "common/command.h"
#include "formats/video/series.h"

static bool hint_for(const Clip *clip, const char *path, Role role, VideoHint *hint)
{
    if (!video_hint(&clip->settings, path, role, hint))
        return false;
    hint->open_media = video_open_through_dcat;
    hint->reading.distances = clip->distances;
    hint->streams = clip->streams;
    if (role == ROLE_DEPTH)
        hint->reading.cameras = clip->cameras;
    for (int i = 0; role == ROLE_TEXTURE && i < clip->count; i++) /* --track then means the depth */
        hint->reading.has_track &= !clip->videos[i]->hint.reading.depth;
    if (clip->raw_is_16_bit && hint->guessed) {
        hint->shape = (Shape){hint->shape.width, hint->shape.height, 16, CHROMA_400};
        hint->guessed = false;
    }
    return true;
}

static bool apply_settings(const VideoSettings *settings, Shape size, VideoReader *video)
{
    const Shape shape = video->laid;
    if (settings->size && !video->media &&
        (shape.width != size.width || shape.height != size.height))
        return fail("%s: is %dx%d, but --size is %s", video->name, shape.width, shape.height,
                    settings->size);
    return !settings->fps || parse_rate(settings->fps, video->format.rate) || fail_at("--fps") ||
           fail_as_usage();
}

static bool open_video(Clip *clip, const char *path, Role role, VideoReader **added)
{
    VideoHint hint;
    if (!hint_for(clip, path, role, &hint))
        return false;
    VideoReader *video = clip->media.open ? clip->media.open(clip->media.context, path, hint)
                                          : video_open(path, hint);
    if (!video)
        return false;
    protect_video(path);
    const bool depth = video->hint.reading.depth, floats = video->stored.bits == FLOAT_BITS;
    if (depth && !floats && !video->codes.count && !clip->distances)
        depth_input_start(&clip->depths[clip->count], video);
    clip->videos[clip->count++] = *added = video;
    if (floats && !(depth && (clip->media.open || clip->distances)))
        return fail("%s: holds floats; make levels of them with dcat first", video->name);
    return apply_settings(&clip->settings, hint.shape, video);
}

bool check_holds_both(const char *path, int packed)
{
    if (is_pipe(path))
        return fail_usage("%s: is a pipe, and one operand for texture and depth is read twice",
                          path);
    if (packed >= 0)
        return true;
    Child child;
    const int null = open("/dev/null", O_RDWR | O_CLOEXEC);
    const bool ok = child_start(&child, &(Request){.job = JOB_TRACKS, .name = path}, null, null) &&
                    child_wait(&child);
    close(null);
    return ok;
}

bool clip_same_size(const VideoReader *video, const VideoReader *other)
{
    const Shape shape = video->format.shape, wanted = other->format.shape;
    return (shape.width == wanted.width && shape.height == wanted.height) ||
           fail("%s: is %dx%d, but %s is %dx%d", video->name, shape.width, shape.height,
                other->name, wanted.width, wanted.height);
}

void protect_video(const char *path)
{
    Series series = {0};
    input_protect(path);
    if (strcmp(path, "-") != 0 && is_series(path) && series_list(path, &series))
        for (size_t i = 0; i < series.count; i++)
            input_protect(series.paths[i]);
    series_free(&series);
}

void clip_lead(Clip *clip, const VideoReader *video)
{
    for (int i = 0; i < clip->count; i++)
        clip->leader = clip->videos[i] == video ? i : clip->leader;
}

/* Pictures and raw video have no frame rate, and take that of the video beside them. */
static bool fit_together(Clip *clip)
{
    const VideoReader *timed = clip->videos[0];
    for (int i = 0; i < clip->count; i++) {
        const VideoReader *video = clip->videos[i];
        if (!clip->any_sizes && !clip_same_size(video, clip->videos[0]))
            return false;
        timed = frame_rate(timed) > 0 ? timed : video;
    }
    for (int i = 0; i < clip->count; i++)
        if (frame_rate(clip->videos[i]) == 0)
            memmove(clip->videos[i]->format.rate, timed->format.rate, sizeof timed->format.rate);
    return true;
}

bool clip_add(Clip *clip, const char *path, Role role, VideoReader **added)
{
    return open_video(clip, path, role, added) && fit_together(clip);
}

static void warn_of_rates(const VideoReader *texture, const VideoReader *depth)
{
    const double first = frame_rate(texture), second = frame_rate(depth);
    const bool timed =
        (texture->container || texture->stamps.count) && (depth->container || depth->stamps.count);
    if (first > 0 && second > 0 && !timed && !rates_agree(texture, depth))
        warn("%s: has %.5g frames a second and %s has %.5g, but frames are paired by number; "
             "--fps sets both",
             texture->name, first, depth->name, second);
}

bool clip_add_view(Clip *clip, const char *depth_path, const char *texture_path,
                   VideoReader **depth, VideoReader **texture)
{
    DepthInput *input = &clip->depths[clip->count];
    if (!open_video(clip, depth_path, ROLE_DEPTH, depth) ||
        (texture_path && !open_video(clip, texture_path, ROLE_TEXTURE, texture)))
        return false;
    if (texture_path && ((*depth)->stored.bits == FLOAT_BITS || (*depth)->codes.count))
        return fail("%s: holds %s; make levels of them with dcat first", (*depth)->name,
                    (*depth)->codes.count    ? "packed distances"
                    : (*depth)->format.whole ? "wide whole numbers"
                                             : "floats");
    if (texture_path) {
        (*depth)->format.scale.zero_invalid |= clip->mends && clip->zero_invalid;
        depth_input_follow(input, *texture, clip->mends);
        if (!clip_same_size(*texture, *depth))
            return false;
        warn_of_rates(*texture, *depth);
    }
    return fit_together(clip);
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

static bool fail_of_lengths(const VideoReader *shorter, VideoReader *longer)
{
    /* A stream may never end, so counting it stops somewhere. */
    Next next = NEXT_OK;
    const bool file = longer->media || input_is_file(longer->input);
    while ((file || longer->frames - shorter->frames < 1000) && next == NEXT_OK)
        next = video_read(longer);
    return next != NEXT_ERROR &&
           fail("%s: has %d frames, but %s has %s%d", shorter->name, shorter->frames, longer->name,
                next == NEXT_OK ? "at least " : "", longer->frames);
}

/* Brings a video that has been read by number, with this outcome, into step with the leader. */
static bool keep_in_step(Clip *clip, int i, bool ended, bool leader_ended)
{
    VideoReader *video = clip->videos[i], *leader = clip->videos[clip->leader];
    Pairing *pairing = &clip->pairings[i];
    if (!clip->settings.fps && !pairing_check(pairing, video, leader, ended != leader_ended))
        return false;
    if (pairing->partners)
        return leader_ended || pairing_follow(pairing, video, leader);
    return ended == leader_ended || fail_of_lengths(ended ? video : leader, ended ? leader : video);
}

static Next read_all(Clip *clip)
{
    Next nexts[MOST_VIDEOS] = {NEXT_END};
    for (int i = 0; i < clip->count; i++)
        if (!clip->pairings[i].partners && (nexts[i] = video_read(clip->videos[i])) == NEXT_ERROR)
            return NEXT_ERROR;
    const bool ended = nexts[clip->leader] == NEXT_END;
    for (int i = 0; i < clip->count; i++)
        if (i != clip->leader && !keep_in_step(clip, i, nexts[i] == NEXT_END, ended))
            return NEXT_ERROR;
    for (int i = 0; !ended && i < clip->count; i++)
        if (clip->depths[i].video &&
            !depth_input_convert(&clip->depths[i], clip->depths[i].guide ? clip_pool(clip) : NULL))
            return NEXT_ERROR;
    clip->ended = ended;
    return ended ? NEXT_END : NEXT_OK;
}

/* Only raw video needs a format. One that another file has anyway does no harm. */
static void warn_of_formats(const Clip *clip)
{
    bool used[3] = {false}; /* for depth, for texture, and for all */
    for (int i = 0; i < clip->count; i++) {
        const VideoReader *video = clip->videos[i];
        const Role role = video->hint.reading.depth ? ROLE_DEPTH : ROLE_TEXTURE;
        used[clip->settings.role_format[role] ? role : 2] |=
            video->stored.bits == video->hint.shape.bits &&
            video->stored.chroma == video->hint.shape.chroma;
    }
    static const char *const names[] = {"--depth-format", "--texture-format", "--format"};
    for (int i = 0; i < COUNT(names); i++)
        options_warn_unused(used[i] ? "" : names[i],
                            "here: it describes raw video, and does not convert");
}

/* An output that only has a rate writes frames by number. This says when that moves one by over
 * half a frame. */
static void warn_of_times(Clip *clip)
{
    const VideoReader *timed = clip_timed(clip);
    if (!clip->evenly_timed || clip->settings.fps || timed->time == NO_TIME ||
        frame_rate(timed) == 0 ||
        fabs((double)(timed->time - timed->first_time) / 1e6 * frame_rate(timed) - clip->frame) <=
            0.5)
        return;
    warn("%s: has uneven frame times, and %s keeps only a frame rate; dcat --times lists them",
         timed->name, clip->evenly_timed);
    clip->evenly_timed = NULL;
}

const VideoReader *clip_timed(const Clip *clip)
{
    const VideoReader *timed = clip->videos[clip->leader];
    for (int i = 0; i < clip->count && !timed->container && !timed->stamps.count; i++)
        timed =
            clip->videos[i]->container || clip->videos[i]->stamps.count ? clip->videos[i] : timed;
    return timed;
}

static void show_progress(const Clip *clip)
{
    const int frames = clip->settings.frames;
    const int64_t length = video_length_estimate(clip->videos[clip->leader]) - clip->settings.skip;
    command_progress("frame", clip->done,
                     length <= 0 || (frames && frames < length) ? frames : length);
}

Next clip_next(Clip *clip)
{
    const VideoReader *first = clip->videos[clip->leader];
    const int skip = clip->settings.skip, frames = clip->settings.frames;
    show_progress(clip);
    if (frames && clip->done == frames)
        return NEXT_END;
    if (!clip->done && !clip->rewound)
        warn_of_formats(clip);
    for (int i = 0; i < clip->count; i++)
        clip->videos[i]->seek_to = clip->pairings[i].partners ? 0
                                   : skip                     ? skip
                                                              : clip->settings.seek_to;
    Next next;
    do
        next = read_all(clip);
    while (next == NEXT_OK && first->frames <= skip);
    if (next == NEXT_END && !clip->done)
        return fail_next("%s: has %d frames, and --skip %d leaves none", first->name, first->frames,
                         skip);
    clip->frame = first->frames - 1;
    clip->done += next == NEXT_OK;
    if (next == NEXT_OK)
        warn_of_times(clip);
    return next;
}

bool clip_rewind(Clip *clip)
{
    clip->done = 0;
    clip->rewound = true;
    for (int i = 0; i < clip->count; i++)
        if (!video_rewind(clip->videos[i]))
            return false;
    return true;
}

Pool *clip_pool(Clip *clip)
{
    if (!clip->pool)
        clip->pool = pool_new(clip->settings.threads);
    return clip->pool;
}

void clip_close(Clip *clip)
{
    for (int i = 0; i < clip->writer_count; i++)
        video_writer_free(clip->writers[i]);
    for (int i = 0; i < clip->count; i++) {
        depth_input_free(&clip->depths[i]);
        pairing_free(&clip->pairings[i]);
        video_close(clip->videos[i]);
    }
    pool_free(clip->pool);
}
