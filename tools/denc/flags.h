/* The flags of denc: what to make, and from which files. */
#pragma once

#include "common/source_list.h"
#include "encode/encoder.h"

extern const Option encode_options[];

typedef struct {
    Goal goal;
    double qp;
    bool suited;    /* the QP follows the coded texture instead */
    double bitrate; /* in kbit/s, or 0 to code at the QP */
    Schedule schedule;
    Preset preset;
    Chroma chroma; /* or 0, to suit the size */
    int bits;      /* or 0, to suit the depth */
    bool mend;
    bool pack; /* the stream's container also gets the texture */

    GeometrySettings geometry;
    SourceNames own, other;
    const char *decoded, *report; /* further outputs, or NULL */
} EncodeSettings;

/* Checks that the flags go together. */
bool encode_flags(const char *depth, EncodeSettings *settings);
