/* Y4M or raw planar video, a frame at a time. Samples are never converted. */
#pragma once

#include "base/input.h"
#include "video/y4m.h"

/* What to take a video for if it has no Y4M signature. */
typedef struct {
    Shape shape;      /* a width of 0: not given */
    bool guessed;     /* nobody named the format, and the default stands in */
    bool flat_chroma; /* it is depth, so chroma that holds a picture shows a wrong guess */
} RawHint;

typedef struct {
    Input *input;
    const char *name;
    VideoFormat format;
    RawHint raw;
    Picture frame; /* the one last read; read-only, and valid until the next is */
    int frames;    /* read so far */
    uint8_t *storage;
} VideoReader;

VideoReader *video_open(const char *path, RawHint raw);
void video_close(VideoReader *video);
/* A video without any frame is an error. */
Next video_read(VideoReader *video);
/* The number of frames that a file holds, for progress and messages; 0 for a stream. */
int64_t video_length_estimate(const VideoReader *video);
