#include "dsynth/synthesis.h"

#include "render/stereo.h"

bool check_target_count(const Synthesis *job, int count)
{
    const char *targets = job->sources->geometry.targets;
    return count == eye_count(job) ||
           fail_usage("--target is \"%s\", expected %s", targets ? targets : "",
                      job->stereo < 0 ? "one view" : "the left and the right eye");
}

bool synthesis_create(Synthesis *job, int width, int height)
{
    const VideoReader *texture = job->sources->at->texture;
    const Shape shape = {width, height, texture->format.shape.bits, texture->format.shape.chroma};
    VideoFormat form = texture->format;
    form.shape = job->stereo < 0 ? shape : stereo_shape(shape, job->stereo);
    if (job->stereo >= 0 && job->stereo != STEREO_ANAGLYPH)
        job->sources->clip.eyes =
            job->stereo == STEREO_SIDE_BY_SIDE || job->stereo == STEREO_HALF_SIDE_BY_SIDE
                ? EYES_BESIDE
                : EYES_ABOVE;
    job->sources->clip.squeezed = job->stereo > STEREO_ANAGLYPH;
    if (!check_size(form.shape))
        return fail_at("both eyes of %s", texture->name);
    for (int i = 0; i < 2; i++) {
        job->views[i] = job->quilt ? picture_new(form.shape) : picture_new_huge(form.shape);
        if (job->stereo >= 0)
            job->eyes[i] = picture_new_huge(shape);
    }
    if (job->holes_path)
        job->holes = picture_new((Shape){width, height, 8, CHROMA_400});
    return (job->view_writer =
                clip_create(&job->sources->clip, job->output, NULL, texture, form, ROLE_TEXTURE)) &&
           (!job->holes_path ||
            (job->holes_writer =
                 clip_create_map(&job->sources->clip, job->holes_path, texture, job->holes.shape)));
}

Picture *synthesis_eye(Synthesis *job, int eye)
{
    return job->stereo < 0 ? &job->views[job->turn] : &job->eyes[eye];
}

Picture *synthesis_holes(Synthesis *job)
{
    return job->holes_path ? &job->holes : NULL;
}

bool synthesis_write(Synthesis *job)
{
    Picture *view = &job->views[job->turn];
    const bool behind = pool_workers(clip_pool(&job->sources->clip)) > 1;
    job->turn ^= behind;
    if (job->stereo >= 0)
        stereo_join(view, job->eyes, job->stereo, job->sources->at->texture->format.colour[2]);
    return video_write_behind(job->view_writer, view, behind) &&
           (!job->holes_path || video_write(job->holes_writer, &job->holes));
}

void synthesis_close(Synthesis *job)
{
    sources_free(job->sources);
    for (int i = 0; i < 2; i++) {
        picture_free(&job->views[i]);
        picture_free(&job->eyes[i]);
    }
    picture_free(&job->holes);
}
