/* Where a command's plan comes from: a file, a camera file, or cameras given by flags. */
#pragma once

#include "common/clip.h"
#include "formats/plan/plan.h"

extern const Option plan_options[];   /* --plan */
extern const Option camera_options[]; /* --cameras, --target and how to round */
extern const Option view_options[];   /* --view, and cameras without a file */

typedef struct {
    const char *plan, *cameras, *view, *targets, *htm, *baselines, *parallax;
    int precision, bits;
    double offset, focal, near, far, convergence;
    bool zero_invalid;
    /* A command may set these. */
    bool free_camera;
    bool fewer_bits;        /* depth may have fewer than the camera file says */
    const char *between[2]; /* as in SetupRequest */
    const char *eyes;       /* the targets of --parallax if none are named */
} GeometryFlags;

extern GeometryFlags geometry_flags;

/* Starts zeroed. */
typedef struct {
    Plan *plan;
    CameraSetup survey;
    Rig rig;
    char *target_names;
} Planning;

/* Whether flags say how levels become shifts. */
bool rounding_is_given(void);
/* Whether flags describe cameras, in place of a plan. */
bool cameras_are_given(void);
/* Reads the camera file, or builds the cameras that the flags describe. `depth` may be NULL. */
bool planning_read_rig(Planning *planning, const VideoReader *depth);
/* Its two halves: the cameras as they are given, and what the video and the flags add to them. */
bool planning_read_bare_rig(Planning *planning, const VideoReader *depth);
void planning_complete_rig(Planning *planning, const VideoReader *depth);
/* Cuts a comma list in place into at most MAX_TARGETS views, which must differ. */
bool split_views(char *list, const char *flag, const char **views, int *count);
void warn_of_other_range(const VideoReader *depth, const Camera *camera);
/* The values of --parallax, in pixels of this video, and of --convergence. */
bool parallax_given(const VideoReader *depth, double *pixels);
double convergence_given(void);
/* The rig of --parallax, which also names the view and, by default, the targets. */
bool rig_from_parallax(Rig *rig, const VideoReader *depth);
/* Plans `view` from the rig. `depth` may be NULL; so may `htm`. */
bool planning_survey(Planning *planning, const Rig *rig, const char *view, const char *htm,
                     const VideoReader *depth);
/* Follows the flags: cameras, or --plan, or else a plan on standard input. */
bool planning_open(Planning *planning, const VideoReader *depth);
/* Opens the depth video `operand`, the texture and their plan. Either path may be NULL. */
bool planning_open_with_depth(Planning *planning, Clip *clip, const char *operand,
                              VideoReader **depth, const char *texture_path, VideoReader **texture);
void planning_close(Planning *planning);

/* Seeks the plan to the clip's frame, and checks that it is for this video's bit depth. */
bool planning_seek(Planning *planning, const Clip *clip, const VideoReader *depth);
