#include "dsynth/synthesis.h"

#include "common/command.h"
#include "render/stereo.h"

static const char *holes_path;
static int stereo = -1;

const Option synthesis_options[] = {
    {"--stereo", "sbs|tb|anaglyph|half-sbs|half-tb", "both eyes in one picture", .choice = &stereo},
    {"--holes", "FILE", "also write a video: 255 where no view shows", .text = &holes_path},
    {0},
};

int synthesis_eyes(void)
{
    return stereo < 0 ? 1 : 2;
}

bool synthesis_check_flags(void)
{
    return stereo < 0 || !holes_path ||
           fail_usage("--holes is for one view, so --stereo cannot go with it");
}

bool check_target_count(int count)
{
    return count == synthesis_eyes() ||
           fail_usage("--target is \"%s\", expected %s",
                      geometry_flags.targets ? geometry_flags.targets : "",
                      stereo < 0 ? "one view" : "the left and the right eye");
}

bool synthesis_create(Synthesis *job, int width, int height)
{
    const VideoReader *texture = job->input.textures[0];
    const Shape shape = {width, height, texture->format.shape.bits, texture->format.shape.chroma};
    VideoFormat form = texture->format;
    clip_lead(&job->clip, texture);
    form.shape = stereo < 0 ? shape : stereo_shape(shape, stereo);
    if (stereo >= 0 && stereo != STEREO_ANAGLYPH)
        job->clip.eyes = stereo == STEREO_SIDE_BY_SIDE || stereo == STEREO_HALF_SIDE_BY_SIDE
                             ? EYES_BESIDE
                             : EYES_ABOVE;
    if (!check_size(form.shape))
        return fail_at("both eyes of %s", texture->name);
    for (int i = 0; i < 2; i++) {
        job->views[i] = picture_new_huge(form.shape);
        if (stereo >= 0)
            job->eyes[i] = picture_new_huge(shape);
    }
    if (holes_path)
        job->holes = picture_new((Shape){width, height, 8, CHROMA_400});
    return (job->view_writer =
                clip_create(&job->clip, output_path, NULL, texture, form, ROLE_TEXTURE)) &&
           (!holes_path || (job->holes_writer = clip_create_map(&job->clip, holes_path, texture,
                                                                job->holes.shape)));
}

Picture *synthesis_eye(Synthesis *job, int eye)
{
    return stereo < 0 ? &job->views[job->turn] : &job->eyes[eye];
}

Picture *synthesis_holes(Synthesis *job)
{
    return holes_path ? &job->holes : NULL;
}

bool synthesis_write(Synthesis *job)
{
    Picture *view = &job->views[job->turn];
    const bool behind = pool_workers(clip_pool(&job->clip)) > 1;
    job->turn ^= behind;
    if (stereo >= 0)
        stereo_join(view, job->eyes, stereo, job->input.textures[0]->format.colour[2]);
    return video_write_behind(job->view_writer, view, behind) &&
           (!holes_path || video_write(job->holes_writer, &job->holes));
}

void synthesis_close(Synthesis *job)
{
    clip_close(&job->clip);
    for (int i = 0; i < 2; i++) {
        picture_free(&job->views[i]);
        picture_free(&job->eyes[i]);
    }
    picture_free(&job->holes);
    planning_close(&job->planning);
    source_list_free(&job->list);
}
