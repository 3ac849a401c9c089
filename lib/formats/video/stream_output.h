/* An HEVC stream on its way out: bare, or through dcat into a container. */
#pragma once

#include <stdint.h>

#include "formats/video/child.h"
#include "formats/video/request.h"

/* A bare stream has no times, so dcat gets these four numbers on a line before each access unit. */
typedef struct {
    int shown, decoded; /* in frames */
    int bytes;
    int seekable; /* 1 if a player can start here */
} UnitHead;

/* Starts zeroed. */
typedef struct {
    Output *output;
    Child child;
} StreamOutput;

bool stream_open(StreamOutput *stream, const char *path, Shape shape, const int rate[2],
                 const WriteSettings *writing);
bool stream_write(StreamOutput *stream, const UnitHead *head, const void *bytes);
bool stream_finish(StreamOutput *stream);
void stream_close(StreamOutput *stream);
