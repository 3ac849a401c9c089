/* The videos that a command writes. */
#include <string.h>

#include "common/clip.h"
#include "formats/video/file_kinds.h"
#include "formats/video/output_names.h"
#include "formats/video/series.h"

MediaRequest clip_request(const Clip *clip, const VideoReader *like, Role role)
{
    const VideoReader *timed = clip_timed(clip);
    const bool folder = timed->stamps.count && is_series(timed->name);
    return (MediaRequest){
        .depth = role == ROLE_DEPTH,
        .origin = folder ? timed->name : timed->sound,
        .from_depth = timed->hint.depth,
        .track = timed->hint.has_track ? timed->hint.track : -1,
        .carries = role == ROLE_TEXTURE && timed == like && like->sound ? CARRY_SOUND : CARRY_TIMES,
        .first_frame = video_flags.skip,
        .retimed = video_flags.fps != NULL,
        .eyes = clip->eyes,
        .threads = video_flags.threads};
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

static VideoWriter *create_media(const Clip *clip, const char *path, const VideoReader *like,
                                 const VideoFormat *form, Role role)
{
    const MediaRequest request = clip_request(clip, like, role);
    if (!check_pattern(path))
        return NULL;
    return (clip->create_media ? clip->create_media : video_create_through_dcat)(path, form,
                                                                                 &request);
}

bool is_written_as_y4m(const char *path, const VideoFormat *form)
{
    if (video_flags.container >= 0)
        return video_flags.container == 1;
    return has_extension(path, " .y4m ") || (form->y4m && !has_extension(path, RAW_EXTENSIONS));
}

static bool check_name(const char *path)
{
    return video_flags.container >= 0 ||
           (check_writable_name(path) && (!has_extension(path, HEVC_EXTENSIONS) ||
                                          fail_usage("%s: only denc writes HEVC", path)));
}

VideoWriter *clip_create(Clip *clip, const char *path, const char *updated, const VideoReader *like,
                         VideoFormat form, Role role)
{
    const VideoFlags *flags = &video_flags;
    if (!check_name(path))
        return NULL;
    form.y4m = is_written_as_y4m(path, &form);
    if (flags->chroma >= 0)
        form.shape.chroma = flags->chroma ? CHROMA_420 : CHROMA_400;
    /* Without this tag, ffmpeg rescales the samples from YUV to gray. */
    if (role == ROLE_DEPTH && form.range == RANGE_UNTAGGED &&
        (!like->format.y4m ||
         (form.shape.chroma != CHROMA_400 && like->format.shape.chroma == CHROMA_400)))
        form.range = RANGE_FULL;
    const bool media = flags->container < 0 && is_media_name(path);
    if (!media && form.y4m)
        clip->evenly_timed = "Y4M";
    if (media && is_container_name(path) && !clip_request(clip, like, role).origin)
        clip->evenly_timed = "a video that is joined and coded again";
    VideoWriter *writer =
        media ? create_media(clip, path, like, &form, role)
              : video_create(path, flags->skip || flags->frames ? NULL : updated, &form);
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
