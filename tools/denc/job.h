/* One stream of denc, from its inputs to its outputs. */
#pragma once

#include "denc/flags.h"
#include "denc/inputs.h"

/* The names must last until the outputs are committed. All but the first may be NULL. */
typedef struct {
    const char *stream, *decoded, *report;
    DepthCache *cache; /* gets the decoded depth, for later streams to see */
} EncodeOutputs;

/* Adds the bit rate that the stream has come to, in kbit/s. */
bool encode_job_run(const EncodeSettings *settings, Inputs *inputs, const EncodeOutputs *outputs,
                    double *kbits);
