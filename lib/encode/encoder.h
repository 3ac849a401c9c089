/* An HEVC encoder for depth that chooses by the rendered view. Frames go in in the order of
 * showing, and come out in batches. */
#pragma once

#include "base/pool.h"
#include "encode/effort.h"
#include "encode/scene.h"
#include "encode/schedule.h"

typedef struct {
    Shape shape;            /* of the stream: 8, 10 or 12 bits, 4:2:0 or 4:0:0 */
    int rate[2], aspect[2]; /* as in Sequence */
    int keyint;
    double qp;
    Preset preset;
} EncoderSettings;

typedef struct {
    SliceType type;
    int qp;
    size_t bytes;      /* with any parameter sets before it */
    double view_error; /* mean squared, in luma levels of 8 bits, as the view model has it */
} CodedFrame;

/* What the last call finished. */
typedef struct {
    Buffer stream;
    int count;
    CodedFrame frames[GROUP_SIZE + 1]; /* in the order of showing */
} Batch;

typedef struct Encoder Encoder;

/* Fails for a size or a frame rate that HEVC cannot hold. */
Encoder *encoder_new(Pool *pool, const EncoderSettings *settings);
void encoder_free(Encoder *encoder);
/* `other` is NULL in every frame or in none. The batch is often empty, and lasts until the next
 * call. */
const Batch *encoder_add(Encoder *encoder, const SourceFrame *own, const SourceFrame *other);
/* Codes the frames that are still held. */
const Batch *encoder_finish(Encoder *encoder);
/* Sets the luma of a picture to a frame of the last batch, as a decoder gives it. */
void encoder_decoded(const Encoder *encoder, int index, Picture *picture);
/* The stream's level is set by its first batch. This tells whether the rest has kept to it. */
bool encoder_level(const Encoder *encoder, Level *level);
