/* An HEVC encoder for depth that chooses by the rendered view. Frames go in in the order of
 * showing, and come out in batches. */
#pragma once

#include "base/pool.h"
#include "encode/picture_search.h"
#include "encode/schedule.h"

typedef struct {
    Shape shape;            /* of the stream: 8, 10 or 12 bits, 4:2:0 or 4:0:0 */
    int rate[2], aspect[2]; /* as in Sequence */
    Schedule schedule;
    double bitrate; /* in bits a second, which the level must allow; or 0 */
    bool limited;   /* as in Goal */
    Preset preset;
    const char *notes[2]; /* each goes before every I picture, unless it is NULL or empty */
} EncoderSettings;

typedef struct {
    SliceType type;
    double qp; /* as it was asked for */
    int slice_qp;
    size_t bytes; /* with any parameter sets before it */
    PictureFigures figures;
} CodedFrame;

/* What the last call finished. */
typedef struct {
    Buffer stream;
    int count;
    CodedFrame frames[GROUP_SIZE + 1]; /* in the order of showing */
    int order[GROUP_SIZE + 1];         /* of those in the stream */
} Batch;

typedef struct Encoder Encoder;

/* Fails for wrong settings, and for a size or a frame rate that HEVC cannot hold. */
Encoder *encoder_new(Pool *pool, const EncoderSettings *settings);
void encoder_free(Encoder *encoder);
/* The scene to set before the next add. */
Scene *encoder_next_scene(Encoder *encoder);
/* The QP is for the batch, which is often empty and lasts until the next call. */
const Batch *encoder_add(Encoder *encoder, double qp);
/* Codes the frames that are still held. */
const Batch *encoder_finish(Encoder *encoder, double qp);
/* Sets the luma of a picture to a frame of the last batch, as a decoder gives it. Limited range is
 * stretched to the full scale. */
void encoder_decoded(const Encoder *encoder, int index, Picture *picture);
/* How many frames late a decoder shows them. */
int encoder_delay(const Encoder *encoder);
/* The stream's level is set by its first batch. This tells whether the rest has kept to it. */
bool encoder_level(const Encoder *encoder, Level *level);
