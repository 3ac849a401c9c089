/* What dcat does to the samples: distances, bit depth and direction. */
#pragma once

#include "cli/clip.h"
#include "convert/metric.h"

extern const Option conversion_options[];

/* Starts zeroed. */
typedef struct {
    VideoFormat format; /* of the result */
    double unit;        /* samples to the metre, if distances come in or go out */
    Interval planes;    /* near and far in that unit; or the floats that become 0 and the top */
    uint16_t *table;
    bool zero_invalid;
    Picture result;
    int64_t clipped;
} Conversion;

/* Whether the flags say what the samples are, so that they must be grey. */
bool conversion_is_for_depth(void);
/* It may read the whole clip once, and go back. `output` is the name that is written. */
bool conversion_start(Conversion *conversion, Clip *clip, const char *output);
const Picture *conversion_apply(Conversion *conversion, const Picture *frame);
/* Warns of samples that did not fit. */
void conversion_finish(const Conversion *conversion, const char *name);
void conversion_free(Conversion *conversion);
