/* The videos that a command reads in step, and those that it writes. */
#pragma once

#include "base/limits.h"
#include "common/depth_input.h"
#include "common/pairing.h"
#include "common/video_flags.h"
#include "formats/video/video_writer.h"

enum { MOST_VIDEOS = 2 * MAX_SOURCES + 1 };

/* dcat opens and creates by itself the files that other commands start it for. */
typedef struct {
    const void *context;
    VideoReader *(*open)(const void *context, const char *path, VideoHint hint);
    VideoWriter *(*create)(const void *context, const char *path, const VideoFormat *format,
                           const WriteSettings *settings);
} MediaCalls;

/* Starts with its settings, and otherwise zeroed. */
typedef struct {
    VideoSettings settings;
    VideoReader *videos[MOST_VIDEOS];
    DepthInput depths[MOST_VIDEOS]; /* for those that are depth */
    Pairing pairings[MOST_VIDEOS];
    int count;
    int leader; /* the video that is read frame by frame; any other with times follows its times */
    int frame;  /* the number, in the files, of the frame last read */
    int done;   /* frames read since --skip */
    bool ended; /* the videos did, before --frames stopped them */
    Pool *pool;
    VideoWriter *writers[MOST_VIDEOS];
    int writer_count;

    bool distances;      /* dpack sets this: depth is read as it is stored, and may be floats */
    bool raw_is_16_bit;  /* unless --format says otherwise, as a sensor's is */
    bool streams;        /* as in VideoHint */
    bool mends;          /* each view's depth is mended */
    CameraScale cameras; /* for the next view's depth */
    bool zero_invalid;   /* then, whatever its file says */
    bool any_sizes;      /* the views may differ in size */
    int eyes;            /* of the pictures that it writes, as in WriteSettings */
    bool squeezed;       /* likewise */
    bool rewound;
    const char *evenly_timed; /* the name of an output that has a rate, but no frame times */
    MediaCalls media;         /* zeroed but in dcat */
} Clip;

/* Opens a video, which must have the size of those before it. The clip owns it. */
bool clip_add(Clip *clip, const char *path, Role role, VideoReader **video);
/* The same for a view's depth and texture. Smaller depth is enlarged. The texture's path may be
 * NULL. */
bool clip_add_view(Clip *clip, const char *depth_path, const char *texture_path,
                   VideoReader **depth, VideoReader **texture);
bool clip_same_size(const VideoReader *video, const VideoReader *other);
/* Fails unless the two agree in bit depth and, if asked, in chroma subsampling. */
bool clip_same_format(const VideoReader *a, const VideoReader *b, bool in_chroma);
/* Fails for texture that is too deep to be warped. */
bool clip_check_texture(const VideoReader *texture);
/* Makes this video the leader, in place of the first. */
void clip_lead(Clip *clip, const VideoReader *video);
/* Counts a file, or each picture of a series, as an input that no output may replace. */
void protect_video(const char *path);
/* Fails unless the file alone is a texture and its depth: by --packed, or in two tracks. */
bool check_holds_both(const char *path, int packed);
/* Reads a frame of every video. Those that are paired by number must end together. */
Next clip_next(Clip *clip);
/* The video whose times the outputs get: the leader, unless only another has any. */
const VideoReader *clip_timed(const Clip *clip);
/* Goes back to the start of videos that were marked. */
bool clip_rewind(Clip *clip);
Pool *clip_pool(Clip *clip);
/* Waits for writes that are under way, so their pictures must still be there. */
void clip_close(Clip *clip);

/* For a container or pictures that are made from `like`. */
WriteSettings clip_write_settings(const Clip *clip, const VideoReader *like, Role role);
/* Whether an output that is not a container or a picture is Y4M, or else raw. */
bool is_written_as_y4m(const VideoSettings *settings, const char *path, const VideoFormat *form);
/* An output of this form, as far as the flags leave it. `like` is the video that it is made from,
 * and `updated` is as for output_open(). The clip owns it. */
VideoWriter *clip_create(Clip *clip, const char *path, const char *updated, const VideoReader *like,
                         VideoFormat form, Role role);
/* Pictures of numbers at full range, such as a mask, in the container of `like`. */
VideoWriter *clip_create_map(Clip *clip, const char *path, const VideoReader *like, Shape shape);
/* Must follow the last frame that is written. */
bool clip_finish(Clip *clip);
