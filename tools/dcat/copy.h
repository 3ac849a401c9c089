/* dcat's work: the frames of some files go to one output, converted as the settings ask. */
#pragma once

#include "common/video_flags.h"
#include "dcat/conversion.h"

typedef struct {
    VideoSettings video;
    ConversionSettings conversion;
    bool texture;
    const char *guide, *report, *times; /* or NULL */
    const char *output;
    char *const *parts;
    int part_count;
    const Request *request; /* of the command that has started this one, or NULL */
} CopySettings;

bool copy_video(const CopySettings *settings);
/* Does what another command asks. */
bool serve(CopySettings settings, Request request);
