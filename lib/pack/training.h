/* Fits FFV1's contexts, and the states in which they begin, to a frame of the video. */
#pragma once

#include "pack/ffv1/parameters.h"

typedef struct {
    double frames;     /* that the video is taken to have */
    double key_frames; /* among them */
    bool paired;       /* every other sample is a hole */
} Training;

/* Sets the transitions, and contexts for a first look at the video. */
void training_start(Parameters *parameters, const Training *training);
/* Whether these contexts are ones that only codes with paired holes get. */
bool training_is_paired(const Parameters *parameters);
/* Sets the contexts and the initial states, which the caller frees. */
void training_fit(Parameters *parameters, const Training *training, const Picture *samples);
