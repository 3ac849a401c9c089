/* What dcat does to the samples: distances, bit depth and direction. */
#pragma once

#include "common/video_flags.h"
#include "convert/metric.h"
#include "dcat/unpacking.h"

/* What is not given is NULL, NAN or 0. */
typedef struct {
    const char *metric, *to_metric;
    double near, far;
    int bits;
    bool invert;
    CameraScale cameras;
} ConversionSettings;

/* Starts zeroed, but for the first two. */
typedef struct {
    ConversionSettings asked;
    bool quiet; /* near and far are not printed */
    Unpacking unpacking;
    bool from_distances, has_unknown; /* the second: some float is not finite */
    VideoFormat format;               /* of the result */
    double unit;                      /* samples to the metre, if distances come in or go out */
    Interval planes; /* near and far in that unit; or the floats that become 0 and the top */
    uint16_t *table;
    Picture result;
    int64_t clipped;
} Conversion;

/* Whether the settings say what the samples are, so that they must be grey. */
bool conversion_is_for_depth(const ConversionSettings *asked);
/* It may read the whole clip once, and go back. `output` is the name that is written. */
bool conversion_start(Conversion *conversion, VideoReader *video, const VideoSettings *settings,
                      const char *output);
/* In place of that: samples stay as they are, and only codes become their distances. */
void conversion_start_as_stored(Conversion *conversion, const VideoReader *video);
/* Converts the frame last read. NULL is a failure. */
const Picture *conversion_apply(Conversion *conversion, const VideoReader *video);
/* Warns of samples that did not fit. */
void conversion_finish(const Conversion *conversion, const char *name);
void conversion_free(Conversion *conversion);
