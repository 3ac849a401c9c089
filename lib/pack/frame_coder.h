/* Codes frames as FFV1: levels as they are, or distances as the codes that take fewest bits. The
 * bytes do not depend on the number of threads. */
#pragma once

#include "base/pool.h"
#include "pack/code_ranges.h"

typedef enum { PACK_FAST, PACK_MEDIUM, PACK_SLOW } PackEffort;

typedef struct {
    int keyint;
    int64_t frames; /* about how many there will be; 0 if nobody knows */
    int aspect[2];
    char interlacing;
    PackEffort effort;
    const Codebook *book; /* NULL for levels; it must outlive the coder */
    int stamp;            /* as in Parameters */
} FrameSettings;

typedef struct FrameCoder FrameCoder;

/* Learns from the first frame, unless it is to be fast, and does not code it. Only the luma of a
 * picture counts. */
FrameCoder *frame_coder_new(Pool *pool, const FrameSettings *settings, const Picture *first);
void frame_coder_free(FrameCoder *coder);
/* Adds the configuration record, which a container must hold. */
void frame_coder_record(const FrameCoder *coder, Buffer *record);
/* Adds the next frame's bytes, and tells whether a player can start there. */
bool frame_coder_code(FrameCoder *coder, const Picture *picture, Buffer *bytes, bool *key_frame);
PackErrors frame_coder_errors(const FrameCoder *coder);
