/* Video, a frame at a time. Y4M and raw samples stay as they are; dcat reads other files. */
#pragma once

#include "base/input.h"
#include "base/times.h"
#include "formats/video/child.h"
#include "formats/video/halves.h"
#include "formats/video/y4m.h"
#include "pack/code_table.h"

typedef struct VideoReader VideoReader;

/* What to make of a video that has no Y4M signature. */
typedef struct {
    Shape shape;  /* of raw video. A width of 0: not given */
    bool guessed; /* nobody named the format, and the default stands in */
    ReadSettings reading;
    const char *name; /* for messages, in place of the path; or NULL */
    int threads;
    bool strict;  /* in dcat: colour that is given as depth is an error, and not read as texture */
    bool streams; /* a pipe of our own Matroska is read as it comes, and not spooled first */
    /* Opens any other file. The video has its input, unless `path` names a series of pictures. */
    bool (*open_media)(VideoReader *video, const char *path);
} VideoHint;

/* The half of the picture that is read. */
static inline Side wanted_side(const ReadSettings *reading)
{
    return reading->depth ? reading->packed : opposite_side(reading->packed);
}

/* Frames that are decoded within the process. */
typedef struct {
    void *context;
    Next (*read)(void *context, Picture *frame);
    bool (*rewind)(void *context);
    void (*close)(void *context);
    /* Passes over as many of the next `count` frames as need no decoding. -1 on failure. */
    int (*skip)(void *context, int count);
} FrameSource;

struct VideoReader {
    Input *input;
    char *name;
    VideoHint hint;
    Shape stored;             /* as the frames are read */
    VideoFormat format;       /* whoever converts the frames may change this, and `frame` */
    Picture frame;            /* the one last read; read-only, and valid until the next is */
    int frames;               /* read so far */
    int64_t time, first_time; /* of that frame and of frame 0; NO_TIME unless the file tells */
    int seek_to;              /* this frame follows frame 0, which shows what the video is */
    const char *media;        /* the kind of a file that is neither Y4M nor raw, and else NULL */
    const Input *container;   /* that file, if it is a container and can be read again; or NULL */
    CodeTable codes;          /* of dpack's video, in dcat alone; otherwise it has no distances */
    Times stamps;             /* of pictures whose names are time stamps */

    Shape laid; /* of the frames in the input, of which `stored` may be a half */
    int64_t time_shift;
    Picture half;
    uint8_t *storage;
    int64_t first_frame; /* where it lies in the input */
    Input *original;     /* what the child reads */
    Child child;
    FrameSource source;
};

VideoReader *video_open(const char *path, VideoHint hint);
/* An `open_media` that starts dcat. */
bool video_open_through_dcat(VideoReader *video, const char *path);
void video_close(VideoReader *video);
/* A video without any frame is an error. */
Next video_read(VideoReader *video);
/* Before the first frame is read, makes sure that video_rewind() can go back to it. */
bool video_mark(VideoReader *video);
bool video_rewind(VideoReader *video);
/* Once a frame has been read: whether the frames have times, which video_list_times() can give. */
bool video_has_times(const VideoReader *video);
bool video_list_times(const VideoReader *video, Times *times);
/* For a FrameSource, with each frame. A part that would go back in time follows the one before. */
void video_take_time(VideoReader *video, int64_t time, bool new_part);
/* The same for the frame's code table. Either all parts have one, or none. */
bool video_take_codes(VideoReader *video, const CodeTable *table, const char *part);
/* The number of frames that a file holds, for progress and messages; 0 if it is not known. */
int64_t video_length_estimate(const VideoReader *video);

/* These two take NULL for a video that is not there. */
static inline const Picture *video_frame(const VideoReader *video)
{
    return video ? &video->frame : NULL;
}

/* The reader checks the samples of other bit depths than these, so their pages are at hand. */
static inline Copier video_copier(const VideoReader *video)
{
    const bool untouched = video && (video->laid.bits == 8 || video->laid.bits == 16);
    return input_copier(untouched ? video->input : NULL, untouched ? video->frame.data : NULL);
}
