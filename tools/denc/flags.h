/* The flags of denc that say what to make. */
#pragma once

#include "common/options.h"
#include "encode/encoder.h"
#include "formats/video/y4m.h"

extern const Option encode_options[];

typedef struct {
    Goal goal;
    double qp;
    bool suited;    /* the QP follows the coded texture instead */
    double bitrate; /* in kbit/s, or 0 to code at the QP */
} EncodeRequest;

/* Checks that the flags go together, and gives the geometry flags denc's defaults. */
bool encode_flags_read(EncodeRequest *request);
EncoderSettings encode_flags_settings(const VideoFormat *depth);
