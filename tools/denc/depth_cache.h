/* A source's decoded depth, on its way to the sources that are coded after it. */
#pragma once

#include "base/picture.h"
#include "base/scratch_file.h"

/* Starts zeroed. */
typedef struct {
    ScratchFile file;
    int count;     /* frames */
    Picture frame; /* the one last put or got */
} Handover;

/* Adds a frame's luma. For a lookout, it is kept only as large as that looks at it. */
bool handover_put(Handover *handover, const Picture *decoded, bool for_lookout);
/* Frames count from the first that was coded. */
bool handover_get(Handover *handover, int index);
void handover_free(Handover *handover);
