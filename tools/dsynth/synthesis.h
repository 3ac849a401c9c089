/* What dsynth's two ways of rendering share: the sources, and the pictures on their way out. */
#pragma once

#include "common/sources.h"

/* Starts zeroed, but for the first paragraph. */
typedef struct {
    Sources *sources;
    const char *output, *holes_path; /* the second may be NULL */
    const char *path;                /* a pose trace, "orbit", "sway" or NULL */
    const char *quilt, *quilt_size;  /* or NULL */
    int stereo;                      /* a StereoLayout, or -1 */

    Picture views[2]; /* in turn, so that one is written while the other is rendered */
    Picture eyes[2], holes;
    int turn; /* stays 0 with one thread */
    VideoWriter *view_writer, *holes_writer;
} Synthesis;

static inline int eye_count(const Synthesis *job)
{
    return job->stereo < 0 ? 1 : 2;
}

static inline bool is_loop_name(const char *path)
{
    return path && (!strcmp(path, "orbit") || !strcmp(path, "sway"));
}

/* Fails unless --target names one view for each eye. */
bool check_target_count(const Synthesis *job, int count);
/* Opens the outputs, for eyes of this size. */
bool synthesis_create(Synthesis *job, int width, int height);
/* Where the current frame's eye goes, and its holes; those are NULL if they are not wanted. */
Picture *synthesis_eye(Synthesis *job, int eye);
Picture *synthesis_holes(Synthesis *job);
bool synthesis_write(Synthesis *job);
void synthesis_close(Synthesis *job);

/* These run a job from its opened inputs to its last frame. */

/* One or two sources in a rectified row, by their shifts. */
bool synthesise_rectified(Synthesis *job);
/* Any cameras. */
bool synthesise_general(Synthesis *job);
/* Many views from --parallax. */
bool synthesise_quilt(Synthesis *job);
