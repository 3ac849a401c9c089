/* Decodes the FFV1 that slice.h writes. Unlike FFmpeg, it takes frames of any length. */
#pragma once

#include "base/pool.h"
#include "pack/ffv1/parameters.h"

typedef struct Ffv1Decoder Ffv1Decoder;

/* The parameters and the pool must outlive it. */
Ffv1Decoder *ffv1_decoder_new(const Parameters *parameters, Pool *pool);
void ffv1_decoder_free(Ffv1Decoder *decoder);
/* After this, or a failure, the next frame must be a key frame. */
void ffv1_decoder_reset(Ffv1Decoder *decoder);
/* Returns the picture, which lasts until the next call, or NULL if the frame is damaged. */
const Picture *ffv1_decode(Ffv1Decoder *decoder, const uint8_t *bytes, size_t count);
/* Of the last key frame: its Parameters.stamp. */
int ffv1_decoder_stamp(const Ffv1Decoder *decoder);
/* Of the last frame: Y4M's letter, or 0 if it is progressive. */
char ffv1_decoder_interlacing(const Ffv1Decoder *decoder);
