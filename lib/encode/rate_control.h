/* Chooses the QP so that the stream has a given bit rate, at a quality that changes only slowly.
 *
 * An I picture can take as many bytes as all the others up to the next, so a few frames tell
 * little. A second encoder with the fast preset therefore runs some seconds ahead. Each batch then
 * gets the one QP at which all that this probe has seen would use up the bytes allowed so far. */
#pragma once

#include "encode/encoder.h"

typedef struct RateControl RateControl;

/* It feeds this encoder, which has these settings. */
RateControl *rate_control_new(Pool *pool, Encoder *encoder, const EncoderSettings *settings);
void rate_control_free(RateControl *control);
bool rate_control_add(RateControl *control, const Scene *scene);
/* Tells that no frames follow. */
bool rate_control_end(RateControl *control);
/* Codes the next batch that is due. After every add and the end, call it until NEXT_END. */
Next rate_control_next(RateControl *control, const Batch **batch);
