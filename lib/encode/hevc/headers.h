/* Parameter sets and slice headers (7.3.2 to 7.3.7, E.2). */
#pragma once

#include "encode/hevc/sequence.h"

/* The VPS, the SPS and every PPS. */
void parameter_sets_append(Buffer *stream, const Sequence *sequence);
void slice_header_put(Bits *bits, const Sequence *sequence, const Slice *slice);

/* Marks our own user_data_unregistered() message. */
extern const uint8_t note_uuid[16];
/* The text that vouches for a tag of limited range, which other encoders set without cause. */
#define NOTE_LIMITED "limited"
/* Such a message, with a text of under 200 bytes. It follows the parameter sets. */
void note_append(Buffer *stream, const char *text);
