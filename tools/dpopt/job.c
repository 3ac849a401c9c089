#include "dpopt/job.h"

#include "common/command.h"
#include "common/plan_fit.h"

bool depth_job_open(DepthJob *job)
{
    Clip *clip = &job->clip;
    return planning_open_with_depth(&job->planning, clip, job->depth_path, &job->depth,
                                    job->texture_path, &job->texture) &&
           (!job->recon_path || (clip_add(clip, job->recon_path, ROLE_DEPTH, &job->recon) &&
                                 clip_same_format(job->recon, job->depth, false)));
}

bool depth_job_create(DepthJob *job)
{
    for (int i = 0; i < 2; i++)
        job->results[i] = picture_new(job->depth->format.shape);
    return (job->writer = clip_create(&job->clip, output_path, job->depth_path, job->depth,
                                      job->depth->format, ROLE_DEPTH)) &&
           (!job->report_path || (job->report = output_open(job->report_path, NULL)));
}

Next depth_job_next(DepthJob *job)
{
    const Next next = clip_next(&job->clip);
    if (next == NEXT_OK && !planning_seek(&job->planning, &job->clip, job->depth))
        return NEXT_ERROR;
    if (next == NEXT_END &&
        !(plan_fit_end(job->planning.plan, &job->clip, job->depth) && clip_finish(&job->clip)))
        return NEXT_ERROR;
    return next;
}

Picture *depth_job_result(DepthJob *job, int age)
{
    return &job->results[(job->clip.done - age) % 2];
}

bool depth_job_write(DepthJob *job)
{
    Picture *result = depth_job_result(job, 0);
    picture_copy_chroma(result, &job->depth->frame);
    return video_write_behind(job->writer, result, pool_workers(job->clip.pool) > 1);
}

void depth_job_close(DepthJob *job)
{
    clip_close(&job->clip);
    picture_free(&job->results[0]);
    picture_free(&job->results[1]);
    planning_close(&job->planning);
}
