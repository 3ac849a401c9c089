#include "dpopt/job.h"

bool depth_job_open(DepthJob *job)
{
    const Source *source = job->sources->at;
    job->clip = &job->sources->clip;
    if (!sources_open_one(job->sources, job->depth_path, job->texture_path))
        return false;
    job->plan = source->planning.plan;
    job->depth = source->depth;
    job->texture = source->texture;
    return !job->recon_path || (clip_add(job->clip, job->recon_path, ROLE_DEPTH, &job->recon) &&
                                clip_same_format(job->recon, job->depth, false));
}

bool depth_job_create(DepthJob *job)
{
    for (int i = 0; i < 2; i++)
        job->results[i] = picture_new(job->depth->format.shape);
    return (job->writer = clip_create(job->clip, job->output, job->depth_path, job->depth,
                                      job->depth->format, ROLE_DEPTH)) &&
           (!job->report_path || (job->report = output_open(job->report_path, NULL)));
}

Next depth_job_next(DepthJob *job)
{
    const Next next = sources_next(job->sources);
    return next != NEXT_END || (sources_check_groups(job->sources) && clip_finish(job->clip))
               ? next
               : NEXT_ERROR;
}

static bool fits(const Plan *plan, int t, const VideoReader *depth, uint16_t *row)
{
    const HeldGroups *held = &plan->held[t];
    const Target *target = &plan->geometry.targets[t];
    const Shape shape = depth->format.shape;
    if (held->size[0] && (held->size[0] != shape.width || held->size[1] != shape.height))
        return fail("the groups are for %dx%d, but %s is %dx%d", held->size[0], held->size[1],
                    depth->name, shape.width, shape.height);
    if (held->groups.columns > shape.width || held->groups.rows > shape.height)
        return fail("the groups need a picture of %dx%d, but %s is %dx%d", held->groups.columns,
                    held->groups.rows, depth->name, shape.width, shape.height);
    for (int y = 0; y < held->groups.rows; y++) {
        picture_get_row(&depth->frame, 0, y, row);
        const int x =
            groups_find_misfit(frame_groups_row(&held->groups, y), &plan->geometry, target, row);
        if (x >= 0)
            return fail("the groups do not fit %s at frame %d, row %d, pixel %d; run docc on that "
                        "video",
                        depth->name, held->frame, y, x);
    }
    return true;
}

bool depth_job_groups(const DepthJob *job, const VideoReader *depth, const FrameGroups **groups)
{
    const Plan *plan = job->plan;
    uint16_t *row = allocate(depth->format.shape.width, sizeof *row);
    bool ok = true;
    for (int t = 0; ok && t < plan->geometry.target_count; t++) {
        groups[t] = plan_groups(plan, job->clip->frame, t);
        ok = !groups[t] || fits(plan, t, depth, row) ||
             fail_at("%s: line %ld", plan->name, plan->held[t].line);
    }
    free(row);
    return ok;
}

Picture *depth_job_result(DepthJob *job, int age)
{
    return &job->results[(job->clip->done - age) % 2];
}

bool depth_job_write(DepthJob *job)
{
    Picture *result = depth_job_result(job, 0);
    picture_copy_chroma(result, &job->depth->frame);
    return video_write_behind(job->writer, result, pool_workers(job->clip->pool) > 1);
}

void depth_job_close(DepthJob *job)
{
    sources_free(job->sources);
    picture_free(&job->results[0]);
    picture_free(&job->results[1]);
}
