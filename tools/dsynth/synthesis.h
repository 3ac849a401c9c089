/* What dsynth's two ways of rendering share: the sources, and the pictures on their way out. */
#pragma once

#include "common/sources.h"

extern const Option synthesis_options[]; /* --stereo and --holes */
extern const Option path_options[];      /* --path */

/* Starts zeroed. */
typedef struct {
    SourceList list;
    Clip clip;
    RigInput input;
    Planning planning; /* its rig is the cameras' */
    Picture views[2];  /* in turn, so that one is written while the other is rendered */
    Picture eyes[2], holes;
    int turn; /* stays 0 with one thread */
    VideoWriter *view_writer, *holes_writer;
} Synthesis;

/* 2 with --stereo, and else 1. */
int synthesis_eyes(void);
bool synthesis_check_flags(void);
/* Fails unless --target names one view for each eye. */
bool check_target_count(int count);
/* Opens the outputs, for eyes of this size. */
bool synthesis_create(Synthesis *job, int width, int height);
/* Where the current frame's eye goes, and its holes; those are NULL if they are not wanted. */
Picture *synthesis_eye(Synthesis *job, int eye);
Picture *synthesis_holes(Synthesis *job);
bool synthesis_write(Synthesis *job);
void synthesis_close(Synthesis *job);

/* These two run a job from its opened inputs to its last frame. */

/* One or two sources in a rectified row, by their shifts. */
bool synthesise_rows(Synthesis *job);
/* Any cameras. */
bool synthesise_freely(Synthesis *job);
bool path_is_given(void);
