/* dmend: fits depth to its texture. */
#include "common/clip.h"
#include "common/command.h"
#include "formats/video/file_kinds.h"

static int beside = -1;
static bool zero_invalid;

static const Option options[] = {
    {"--beside", "right|left|top|bottom", "write the texture too, with the depth on this side",
     .choice = &beside},
    {"--zero-invalid", NULL, "level 0 marks pixels without depth", .flag = &zero_invalid},
    {0},
};

/* Y4M and raw video are read as they are. Players expect limited range, and pictures have none. */
static Joining joining_for(const Clip *clip, const char *path, const VideoReader *texture)
{
    if (texture->format.range == RANGE_FULL || clip->settings.container >= 0 ||
        !is_media_name(path))
        return KEEP_BOTH;
    return is_container_name(path)                      ? SQUEEZE_DEPTH
           : texture->format.shape.chroma == CHROMA_400 ? KEEP_BOTH
                                                        : STRETCH_COLOUR;
}

static VideoWriter *create_beside(Clip *clip, const char *path, const VideoReader *texture,
                                  Picture *both)
{
    VideoFormat form = texture->format;
    form.shape = doubled_shape(form.shape, beside + 1);
    const Joining joining = joining_for(clip, path, texture);
    form.range = joining == STRETCH_COLOUR  ? RANGE_FULL
                 : joining == SQUEEZE_DEPTH ? RANGE_LIMITED
                                            : form.range;
    if (!check_size(form.shape) && !fail_at("%s with its depth", texture->name))
        return NULL;
    *both = picture_new(form.shape);
    return clip_create(clip, path, NULL, texture, form, ROLE_TEXTURE);
}

static bool run(const CommandLine *line)
{
    const char *texture_path = line->operands[0], *depth_path = line->operands[line->count - 1];
    Clip clip = {.settings = video_flags(), .mends = true, .zero_invalid = zero_invalid};
    VideoReader *depth, *texture;
    VideoWriter *writer = NULL;
    Picture both = {0};
    bool ok = (line->count == 2 || check_holds_both(depth_path, clip.settings.packed)) &&
              clip_add_view(&clip, depth_path, texture_path, &depth, &texture);
    if (ok) {
        clip_lead(&clip, texture);
        writer = beside < 0 ? clip_create(&clip, line->output, line->count == 2 ? depth_path : NULL,
                                          depth, depth->format, ROLE_DEPTH)
                            : create_beside(&clip, line->output, texture, &both);
    }
    Next next = NEXT_ERROR;
    for (ok = writer; ok && (next = clip_next(&clip)) == NEXT_OK;) {
        if (both.data)
            join_halves(&both, &texture->frame, &depth->frame, beside + 1,
                        joining_for(&clip, line->output, texture));
        ok = video_write(writer, both.data ? &both : &depth->frame);
    }
    ok = ok && next == NEXT_END && clip_finish(&clip);
    clip_close(&clip);
    picture_free(&both);
    return ok;
}

const Command command = {
    .name = "dmend",
    .usage = "[OPTION]... TEXTURE [DEPTH]",
    .summary = "Fit depth to its texture: sharp edges in the right place, no holes and no flicker.",
    .options = {options, video_options, video_role_options, container_options, chroma_options},
    .least_operands = 1,
    .most_operands = 2,
    .run = run};
