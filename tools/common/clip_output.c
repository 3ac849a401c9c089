/* The videos that a command writes. */

#include "common/clip.h"
#include "formats/video/file_kinds.h"
#include "formats/video/series.h"

WriteSettings clip_write_settings(const Clip *clip, const VideoReader *like, Role role)
{
    const VideoReader *timed = clip_timed(clip);
    const bool folder = timed->stamps.count && is_series(timed->name);
    return (WriteSettings){.depth = role == ROLE_DEPTH,
                           .origin = timed->container,
                           .origin_folder = folder ? timed->name : NULL,
                           .origin_track = timed->hint.reading,
                           .carries = role == ROLE_TEXTURE && timed == like && like->container
                                          ? CARRY_SOUND
                                          : CARRY_TIMES,
                           .first_frame = clip->settings.skip,
                           .retimed = clip->settings.fps != NULL,
                           .eyes = clip->eyes,
                           .squeezed = clip->squeezed,
                           .threads = clip->settings.threads};
}

/* Pictures are numbered as they come, so any that the pattern gives may be replaced. */
static bool check_pattern(const char *path)
{
    Series series = {0};
    struct stat file;
    bool ok = true;
    if (is_numbered_output(path))
        (void)series_list(path, &series);
    for (size_t i = 0; ok && i < series.count; i++)
        ok = stat(series.paths[i], &file) != 0 || !input_was_opened(&file);
    series_free(&series);
    return ok ||
           fail("%s: is an input, which this output would destroy; choose another name", path);
}

static VideoWriter *create_media(const Clip *clip, const char *path, const VideoFormat *form,
                                 const WriteSettings *settings)
{
    if (!check_pattern(path))
        return NULL;
    return clip->media.create ? clip->media.create(clip->media.context, path, form, settings)
                              : video_create_through_dcat(path, form, settings);
}

bool is_written_as_y4m(const VideoSettings *settings, const char *path, const VideoFormat *form)
{
    if (settings->container >= 0)
        return settings->container == 1;
    return has_extension(path, " .y4m ") || (form->y4m && !has_extension(path, RAW_EXTENSIONS));
}

static bool check_name(const char *path)
{
    return check_writable_name(path) &&
           (!has_extension(path, HEVC_EXTENSIONS) || fail_usage("%s: only denc writes HEVC", path));
}

static void settle_form(const VideoSettings *settings, const char *path, const VideoFormat *from,
                        Role role, VideoFormat *form)
{
    form->y4m = is_written_as_y4m(settings, path, form);
    if (settings->chroma >= 0)
        form->shape.chroma = settings->chroma ? CHROMA_420 : CHROMA_400;
    /* Without this tag, ffmpeg rescales the samples from YUV to gray. */
    if (role == ROLE_DEPTH && form->range == RANGE_UNTAGGED &&
        (!from->y4m || (form->shape.chroma != CHROMA_400 && from->shape.chroma == CHROMA_400)))
        form->range = RANGE_FULL;
}

VideoWriter *clip_create(Clip *clip, const char *path, const char *updated, const VideoReader *like,
                         VideoFormat form, Role role)
{
    const VideoSettings *settings = &clip->settings;
    if (settings->container < 0 && !check_name(path))
        return NULL;
    settle_form(settings, path, &like->format, role, &form);
    const bool media = settings->container < 0 && is_media_name(path);
    const WriteSettings writing = clip_write_settings(clip, like, role);
    if (!media && form.y4m)
        clip->evenly_timed = "Y4M";
    if (media && is_container_name(path) && !writing.origin && !writing.origin_folder)
        clip->evenly_timed = "a video that is joined and coded again";
    VideoWriter *writer =
        media ? create_media(clip, path, &form, &writing)
              : video_create(path, settings->skip || settings->frames ? NULL : updated, &form);
    if (writer)
        clip->writers[clip->writer_count++] = writer;
    return writer;
}

VideoWriter *clip_create_map(Clip *clip, const char *path, const VideoReader *like, Shape shape)
{
    const VideoFormat *from = &like->format;
    const VideoFormat form = {.shape = shape,
                              .y4m = from->y4m,
                              .rate = {from->rate[0], from->rate[1]},
                              .aspect = {from->aspect[0], from->aspect[1]},
                              .interlacing = from->interlacing,
                              .siting = from->siting,
                              .range = RANGE_FULL};
    return clip_create(clip, path, NULL, like, form, ROLE_DEPTH);
}

bool clip_finish(Clip *clip)
{
    for (int i = 0; i < clip->writer_count; i++)
        if (!video_finish(clip->writers[i]))
            return false;
    return true;
}
