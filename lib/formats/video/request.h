/* What a command asks of the dcat that it starts. It travels as arguments of the form KEY=VALUE. */
#pragma once

#include "base/input.h"
#include "formats/video/halves.h"
#include "formats/video/y4m.h"

typedef enum {
    JOB_READ,   /* the file on standard input, or the series `name`, becomes Y4M with frame times */
    JOB_TIMES,  /* those times alone, without decoding, as time_list.h reads them */
    JOB_TRACKS, /* fails unless the file `name` holds both texture and depth */
    JOB_WRITE,  /* Y4M becomes the kind of file that `name` stands for */
    JOB_MUX,    /* the same for HEVC, with a line before each access unit as in stream_output.h */
    /* These are dloop's, and work as dcat does on the file `name`, with its flags. */
    JOB_DEPTH,   /* refuses what does not look like depth, as the other commands do */
    JOB_TEXTURE, /* gives a frame for each frame of the depth `leader` */
    JOB_RAW,     /* writes raw video, unless the output's name asks for another form */
    JOB_Y4M,
    JOB_COUNT
} Job;

/* What the cameras say of depth that is not levels. */
typedef struct {
    bool known;            /* there is a camera file, so distances are in its unit */
    double near, far;      /* of the view, or 0 */
    int bits;              /* likewise */
    double disparities[2]; /* as in Rig */
    double whole_unit;
} CameraScale;

/* How to read a file that is neither Y4M nor raw. */
typedef struct {
    bool depth;        /* or else texture */
    bool distances;    /* depth is wanted as it is stored, and not as levels */
    SampleRange range; /* of depth, if the user has settled it */
    bool has_track;
    int track;           /* among the video tracks, from 0 */
    const char *channel; /* or NULL */
    Side packed;         /* where depth lies, if the picture also holds colour */
    CameraScale cameras;
    int seek_to; /* as in VideoReader; dcat must know it from the start */
} ReadSettings;

enum {
    CARRY_TIMES,
    CARRY_SOUND /* and subtitles, chapters and HDR data */,
    CARRY_PICTURE /* too */
};
enum { EYES_ONE, EYES_BESIDE, EYES_ABOVE };

/* How to write a container or pictures, beside the video's format. */
typedef struct {
    bool depth; /* and so lossless */
    int eyes;
    bool squeezed; /* each eye to half its width or height */
    int threads;
    /* Where the frames come from, if that has their times: a container, or a folder. */
    const Input *origin;
    const char *origin_folder;
    ReadSettings origin_track;
    int carries;     /* what is taken from there */
    int first_frame; /* there */
    bool retimed;    /* the user has set the frame rate, so the times there do not count */
} WriteSettings;

/* The child gets the container of WriteSettings.origin as this descriptor. */
enum { ORIGIN_DESCRIPTOR = 3 };

typedef struct {
    Job job;
    const char *name;
    bool is_series;
    const char *leader;
    int threads;
    ReadSettings reading;
    WriteSettings writing;
    bool has_origin;
    int width, height, rate[2]; /* of HEVC */
} Request;

enum { MOST_REQUEST_WORDS = 48 };

/* Returns how many words it has made, for the caller to free. */
int request_to_words(const Request *request, char **words);
/* The request points into the words. */
bool request_from_words(char *const *words, int count, Request *request);
