/* Checks that the groups in a plan are those of the video that they are used on. */
#pragma once

#include "common/planning.h"

/* Sets, for each target, the groups of the clip's frame, or NULL where the plan has none. */
bool plan_fit_groups(const Plan *plan, const Clip *clip, const VideoReader *depth,
                     const FrameGroups **groups);
/* Reads the rest of the plan, which must have no groups beyond the video's end. */
bool plan_fit_end(Plan *plan, const Clip *clip, const VideoReader *depth);
