/* What dpopt's methods share: the videos, the plan and the output. */
#pragma once

#include "common/sources.h"

typedef struct {
    const char *depth_path, *texture_path, *recon_path, *report_path; /* NULL if not given */
    const char *output;

    Sources *sources;
    Clip *clip;
    Plan *plan;
    VideoReader *depth, *texture, *recon;
    VideoWriter *writer;
    Output *report;
    Picture results[2]; /* in turn, so that one is written while the other is made */
} DepthJob;

/* Each method has its flags, tells whether any was given, and runs the job from its opened inputs
 * to the end. It opens any further inputs, and then calls depth_job_create(). */

extern const Option range_method_options[];
bool range_method_flags_given(void);
bool range_method_run(DepthJob *job, int method, const char *name);

extern const Option steer_method_options[];
bool steer_method_flags_given(void);
bool steer_method_run(DepthJob *job);

bool depth_job_open(DepthJob *job);
bool depth_job_create(DepthJob *job);
/* Reads the next frame of every video, and its geometry. At the end it reads the plan out. */
Next depth_job_next(DepthJob *job);
/* The plan's groups for that frame, for each target or NULL, which must fit this video. */
bool depth_job_groups(const DepthJob *job, const VideoReader *depth, const FrameGroups **groups);
/* The picture for the current frame's result, with `age` 0, or the last frame's, with 1. */
Picture *depth_job_result(DepthJob *job, int age);
/* Writes the current result with the depth video's chroma. */
bool depth_job_write(DepthJob *job);
void depth_job_close(DepthJob *job);
