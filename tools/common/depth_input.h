/* What happens to depth between its file and the command: it is checked for being depth at all,
 * restored to the full scale, and enlarged to its texture or mended. */
#pragma once

#include "base/pool.h"
#include "formats/video/video_reader.h"
#include "mend/mender.h"

typedef enum {
    CHECK_STRICT,   /* pictures that look like distances are refused */
    CHECK_WARNINGS, /* they only get a warning */
    CHECK_COLOUR,   /* they are expected */
    CHECK_NONE,     /* another command looks at this video */
} DepthCheck;

/* Starts zeroed. */
typedef struct {
    VideoReader *video;
    const VideoReader *guide; /* the texture that it is enlarged or mended to, or NULL */
    bool mends;
    MendSettings mending;
    Mender *mender;
    DepthCheck check;
    uint16_t *stretch; /* NULL for full range */
    bool begun, warned;
    bool judged; /* a frame has shown whether it holds distances */
    Picture stretched, enlarged;
} DepthInput;

/* These two change the video's format to what the command will get. */
void depth_input_start(DepthInput *input, VideoReader *video);
void depth_input_follow(DepthInput *input, const VideoReader *texture, bool mend);
/* Converts the frame that has just been read. */
bool depth_input_convert(DepthInput *input, Pool *pool);
void depth_input_free(DepthInput *input);
