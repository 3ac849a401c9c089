#include "common/plan_fit.h"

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

bool plan_fit_groups(const Plan *plan, const Clip *clip, const VideoReader *depth,
                     const FrameGroups **groups)
{
    uint16_t *row = allocate(depth->format.shape.width, sizeof *row);
    bool ok = true;
    for (int t = 0; ok && t < plan->geometry.target_count; t++) {
        groups[t] = plan_groups(plan, clip->frame, t);
        ok = !groups[t] || fits(plan, t, depth, row) ||
             fail_at("%s: line %ld", plan->name, plan->held[t].line);
    }
    free(row);
    return ok;
}

bool plan_fit_end(Plan *plan, const Clip *clip, const VideoReader *depth)
{
    return plan_drain(plan) && (!clip->ended || plan->last_group_frame <= clip->frame ||
                                fail("%s: has groups for %ld frames, but %s has %d", plan->name,
                                     plan->last_group_frame + 1L, depth->name, depth->frames));
}
