/* Where decoding can start, so that frames keep their numbers. Times alone cannot tell, since the
 * rate may vary, so the packets are counted. */
#pragma once

#include "formats/media/libav.h"

typedef struct {
    int64_t packet, frame; /* how many of each come before it */
    int64_t time;
} KeyFrame;

/* The last one up to frame `wanted`, or zeros if none is sure. It reads a container that has just
 * been opened. `start` is the time of the first frame that is shown. */
KeyFrame find_key_frame(AVFormatContext *container, const AVStream *track, int64_t start,
                        int64_t wanted);
