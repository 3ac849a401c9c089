/* The videos that a command reads in step, and the flags that describe video. */
#pragma once

#include "base/pool.h"
#include "cli/options.h"
#include "video/video_reader.h"
#include "video/video_writer.h"

extern const Option video_options[];      /* --size, --format, --skip, --frames, --threads */
extern const Option video_role_options[]; /* --depth-format, --texture-format */
extern const Option container_options[];  /* --container */
extern const Option chroma_options[];     /* --chroma */

typedef enum { ROLE_DEPTH, ROLE_TEXTURE } Role;

/* Starts zeroed. */
typedef struct {
    VideoReader *videos[8];
    int count;
    int frame;  /* the number, in the files, of the frame last read */
    int done;   /* frames read since --skip */
    bool ended; /* the videos did, before --frames stopped them */
    Pool *pool;
} Clip;

/* Opens a video, which must have the size of those before it. The clip owns it. */
bool clip_add(Clip *clip, const char *path, Role role, VideoReader **video);
/* Fails unless the two agree in bit depth and, if asked, in chroma subsampling. */
bool clip_same_format(const VideoReader *a, const VideoReader *b, bool in_chroma);
/* Fails for texture that is too deep to be warped. */
bool clip_check_texture(const VideoReader *texture);
/* Reads a frame of every video. They must end together. */
Next clip_next(Clip *clip);
Pool *clip_pool(Clip *clip);
void clip_close(Clip *clip);

/* The width that --size gives. */
bool given_width(int *width);
/* The frames that --skip and --frames select. */
void selected_frames(int span[2]);
/* An output that has the form of `like`, as far as the flags leave it. */
VideoWriter *create_like(const char *path, const char *updated, const VideoReader *like, Role role);
/* Pictures of numbers at full range, such as a mask, in the container of `like`. */
VideoWriter *create_map(const char *path, const VideoReader *like, Shape shape);
