#include "cli/depth_job.h"

#include "cli/command.h"
#include "cli/plan_fit.h"

bool depth_job_open(DepthJob *job)
{
    Clip *clip = &job->clip;
    return planning_open_with_depth(&job->planning, clip, job->depth_path, &job->depth) &&
           (!job->texture_path || clip_add(clip, job->texture_path, ROLE_TEXTURE, &job->texture)) &&
           (!job->recon_path || (clip_add(clip, job->recon_path, ROLE_DEPTH, &job->recon) &&
                                 clip_same_format(job->recon, job->depth, false)));
}

bool depth_job_create(DepthJob *job)
{
    return (job->writer = create_like(output_path, job->depth_path, job->depth, ROLE_DEPTH)) &&
           (!job->report_path || (job->report = output_open(job->report_path, NULL)));
}

Next depth_job_next(DepthJob *job)
{
    const Next next = clip_next(&job->clip);
    if (next == NEXT_OK && !planning_seek(&job->planning, &job->clip, job->depth))
        return NEXT_ERROR;
    if (next == NEXT_END && !plan_fit_end(job->planning.plan, &job->clip, job->depth))
        return NEXT_ERROR;
    return next;
}

bool depth_job_write(DepthJob *job, Picture *result)
{
    picture_copy_chroma(result, &job->depth->frame);
    return video_write(job->writer, result);
}

void depth_job_close(DepthJob *job)
{
    video_writer_free(job->writer);
    planning_close(&job->planning);
    clip_close(&job->clip);
}
