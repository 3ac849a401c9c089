/* An HEVC stream on its way out: bare, or through dcat into a container. */
#pragma once

#include <stdint.h>

#include "formats/video/child.h"
#include "formats/video/request.h"

/* A bare stream has no times, so dcat is sent this before each access unit. */
typedef struct {
    int64_t shown, decoded; /* in frames */
    int64_t bytes;
    int64_t seekable; /* 1 if a player can start here */
    int64_t width, height, rate[2];
} UnitHead;

/* Starts zeroed. */
typedef struct {
    Output *output;
    Child child;
} StreamOutput;

bool stream_open(StreamOutput *stream, const char *path, const MediaRequest *request);
bool stream_write(StreamOutput *stream, const UnitHead *head, const void *bytes);
bool stream_finish(StreamOutput *stream);
void stream_close(StreamOutput *stream);
