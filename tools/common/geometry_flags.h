/* The flags that say where the cameras stand and how levels become shifts, and what they make. */
#pragma once

#include "common/video_flags.h"
#include "formats/plan/plan.h"

extern const Option plan_options[];   /* --plan */
extern const Option camera_options[]; /* --cameras, --target and how to round */
extern const Option view_options[];   /* --view, and cameras without a file */

/* What is not given is NULL, 0, -1 for the precision, or NAN. */
typedef struct {
    const char *plan, *cameras, *view, *targets, *htm, *baselines, *parallax;
    int precision, bits;
    double offset, focal, near, far, convergence;
    bool zero_invalid;
    const char *size; /* of the video, for a command that reads none */

    /* A command may set these in its copy. */
    bool free_camera;
    bool fewer_bits;        /* depth may have fewer than the camera file says */
    const char *between[2]; /* as in SetupRequest */
    const char *eyes;       /* the targets of --parallax if none are named */
} GeometrySettings;

/* With nothing given, and with what the command line gives. */
GeometrySettings no_geometry(void);
GeometrySettings geometry_flags(void);

/* Whether they say how levels become shifts. */
bool rounding_is_given(const GeometrySettings *settings);
/* Whether they describe cameras, in place of a plan. */
bool cameras_are_given(const GeometrySettings *settings);
/* The value of --parallax in pixels of this video, which may be NULL, and of --convergence. */
bool parallax_in_pixels(const GeometrySettings *settings, const VideoReader *depth, double *pixels);
double convergence_of(const GeometrySettings *settings);
/* Cuts a comma list in place into at most MAX_TARGETS views, which must differ. */
bool split_views(char *list, const char *flag, const char **views, int *count);

/* Reads the camera file, or builds the cameras that the settings describe. `depth` may be NULL. */
bool rig_read(Rig *rig, const GeometrySettings *settings, const VideoReader *depth);
/* Adds what the depth video and the settings say of near, far and holes. */
void rig_complete(Rig *rig, const GeometrySettings *settings, const VideoReader *depth);
void warn_of_other_range(const VideoReader *depth, const Camera *camera);

/* A plan, with what it needs if it is made from cameras. Starts zeroed. */
typedef struct {
    Plan *plan;
    CameraSetup setup;
    char *target_names;
} Planning;

/* Plans a view, or with NULL that of the settings. `htm` and `depth` may be NULL too. */
bool planning_from_rig(Planning *planning, const GeometrySettings *settings, const Rig *rig,
                       const char *view, const char *htm, const VideoReader *depth);
void planning_close(Planning *planning);
