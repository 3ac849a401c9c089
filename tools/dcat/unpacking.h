/* From the codes of dpack's video to distances. */
#pragma once

#include "convert/metric.h"
#include "formats/video/video_reader.h"

/* Starts zeroed, and then passes frames on as they are. */
typedef struct {
    double unit;
    Interval kept; /* in that unit */
    CodeMap *map;
    uint32_t checksum; /* of the table that it was made from */
    Picture distances;
} Unpacking;

/* Whether this is the unit that was packed, and 16 bits of it cannot hold all the table's distances
 * that are kept. */
bool needs_floats(const CodeTable *table, double unit, Interval kept);
/* To floats, or else to 16 bits. A distance that is not kept becomes a hole. */
void unpacking_start(Unpacking *unpacking, const VideoReader *video, double unit, Interval kept,
                     bool floats);
/* To the unit and the kind of number that were packed. */
VideoFormat unpacking_start_as_stored(Unpacking *unpacking, const VideoReader *video);
/* Of the frame last read. NULL is a failure. */
const Picture *unpacking_apply(Unpacking *unpacking, const VideoReader *video);
void unpacking_free(Unpacking *unpacking);
