/* From a decoder's frame, in any of its many layouts, to an upright picture. */
#pragma once

#include "convert/turn.h"
#include "formats/media/libav.h"
#include "formats/video/halves.h"

/* Starts zeroed, but for the first four. */
typedef struct {
    bool depth; /* grey that is stored as RGB or with a palette then keeps its levels */
    Turning turning;
    Side side;           /* the half that is wanted, of the upright picture */
    const char *channel; /* R, G, B, A, Y or NULL */
    bool mixed; /* the last frame was depth in deep RGB, and no channel stood out as that */
    struct SwsContext *scaler;
    Picture plain, turned;
} Unpacker;

bool is_rgb(const AVFrame *frame);
bool is_full_range(const AVFrame *frame);
/* Samples that are YUV or grey stay as they are, and colour in RGB becomes 4:2:0 of BT.601 with
 * limited range. The picture lasts until the next call. */
bool unpack(Unpacker *unpacker, const AVFrame *frame, Picture *picture);
void unpacker_free(Unpacker *unpacker);
