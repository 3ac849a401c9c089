/* The --report of denc. */
#pragma once

#include "base/output.h"
#include "encode/encoder.h"

/* Starts zeroed, but for the first two. The frames are written as they come. */
typedef struct {
    Output *output;
    bool has_views;
    int frames;
    double bytes, view_error, joint_changes;
} EncodeReport;

static inline double kbits_a_second(double bytes, int frames, const EncoderSettings *settings)
{
    return bytes * 8 / 1000 * settings->rate[0] / ((double)frames * settings->rate[1]);
}

bool encode_report_frame(EncodeReport *report, int number, const CodedFrame *frame);
bool encode_report_close(EncodeReport *report, const EncoderSettings *settings, Level level);
