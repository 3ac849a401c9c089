#include "encode/encoder.h"

#include "convert/levels.h"
#include "encode/cost/bounds.h"
#include "encode/cost/interleave.h"
#include "encode/hevc/headers.h"
#include "encode/hevc/level.h"
#include "encode/hevc/syntax.h"
#include "encode/tuning.h"

enum { SLOTS = GROUP_SIZE + 1 /* a group and the anchor before it */ };

/* A frame, from when it comes in until no picture predicts from it. */
typedef struct {
    Scene scene;
    uint16_t *samples;
} Slot;

/* A picture that is coded and not yet in the stream. */
typedef struct {
    Slice slice;
    Buffer bytes;
} Pending;

struct Encoder {
    EncoderSettings settings;
    Effort effort;
    double qp;
    Sequence sequence;
    LevelMeter meter;
    CodedPicture picture;
    PictureSearch *search;
    Slot slots[SLOTS];
    Scene interleaved;
    int added;      /* frames */
    int first, end; /* the frames of the last batch */
    Batch batch;
    uint16_t *stretch; /* for limited range */
};

static bool check_settings(const EncoderSettings *settings)
{
    const Shape shape = settings->shape;
    if (shape.chroma == CHROMA_420 && (shape.width % 2 || shape.height % 2))
        return fail("4:2:0 HEVC cannot hold the odd size %dx%d; give " SETTING(
                        "chroma") " 400, or crop the video",
                    shape.width, shape.height);
    return check_size(shape) && check_setting("coded-bits", shape.bits, 8, 12) &&
           check_setting("chroma", shape.chroma, CHROMA_400, CHROMA_420) &&
           check_setting("keyint", settings->schedule.keyint, 1, MAX_FRAME) &&
           check_setting("bframes", settings->schedule.bframes, 0, GROUP_SIZE - 1) &&
           check_setting("preset", settings->preset, PRESET_FAST, PRESET_SLOW);
}

Encoder *encoder_new(Pool *pool, const EncoderSettings *settings)
{
    const Shape shape = settings->shape;
    if (!check_settings(settings))
        return NULL;
    Encoder *encoder = allocate(1, sizeof *encoder);
    encoder->settings = *settings;
    encoder->sequence = (Sequence){.shape = shape,
                                   .rate = {settings->rate[0], settings->rate[1]},
                                   .aspect = {settings->aspect[0], settings->aspect[1]},
                                   .limited = settings->limited};
    schedule_limits(settings->schedule, &encoder->sequence);
    if (!level_meter_start(&encoder->meter, &encoder->sequence)) {
        free(encoder);
        return NULL;
    }
    encoder->picture = coded_picture_new(&encoder->sequence);
    encoder->search = picture_search_new(pool, shape, &encoder->effort);
    encoder->stretch = settings->limited ? levels_stretched(shape.bits) : NULL;
    return encoder;
}

void encoder_free(Encoder *encoder)
{
    if (!encoder)
        return;
    for (int i = 0; i < SLOTS; i++) {
        scene_free(&encoder->slots[i].scene);
        free(encoder->slots[i].samples);
    }
    scene_free(&encoder->interleaved);
    picture_search_free(encoder->search);
    coded_picture_free(&encoder->picture);
    buffer_free(&encoder->batch.stream);
    free(encoder->stretch);
    free(encoder);
}

static Tuning tuning_for(const Encoder *encoder, const Turn *turn)
{
    return tuning_of(encoder->qp, turn, &encoder->slots[turn->slice.order % SLOTS].scene);
}

/* The scene that a picture is chosen by. */
static const Scene *scene_for(Encoder *encoder, const Turn *turn)
{
    const int count = turn->slice.type == SLICE_I ? encoder->end - encoder->first : 1;
    Scene *frames[SLOTS] = {0};
    for (int i = 0; i < count; i++)
        frames[i] = &encoder->slots[(turn->slice.order + i) % SLOTS].scene;
    const Turn later = {.slice = {.type = SLICE_P, .order = turn->slice.order}};
    return scene_interleave(&encoder->interleaved, frames, count,
                            tuning_for(encoder, &later).lambda);
}

static Pending code_picture(Encoder *encoder, const Turn *turn)
{
    CodedPicture *picture = &encoder->picture;
    Slot *slot = &encoder->slots[turn->slice.order % SLOTS];
    const Tuning tuning = tuning_for(encoder, turn);
    if (!slot->samples)
        slot->samples =
            allocate_huge((size_t)picture->width * picture->height * sizeof *slot->samples);
    encoder->sequence.exact = bounds_apply(&slot->scene);
    picture->slice = turn->slice;
    picture->slice.qp = tuning.qp;
    picture->samples = slot->samples;
    for (int list = 0; list < 2; list++)
        picture->reference[list] = encoder->slots[turn->slice.reference[list] % SLOTS].samples;
    const PictureFigures figures = picture_search_run(encoder->search, picture, &slot->scene,
                                                      scene_for(encoder, turn), tuning.lambda);
    Pending pending = {.slice = picture->slice};
    slice_append(&pending.bytes, picture, turn->slice.type != SLICE_I);
    encoder->batch.frames[turn->slice.order - encoder->first] =
        (CodedFrame){turn->slice.type, encoder->qp, tuning.qp, 0, figures};
    return pending;
}

/* Every I picture has the same parameter sets before it, so that a player can start there. */
static size_t append_unit(Buffer *stream, const Encoder *encoder, const Pending *pending)
{
    const size_t start = stream->length;
    if (pending->slice.type == SLICE_I)
        parameter_sets_append(stream, &encoder->sequence);
    for (int i = 0; pending->slice.type == SLICE_I && i < COUNT(encoder->settings.notes); i++)
        if (encoder->settings.notes[i] && *encoder->settings.notes[i])
            note_append(stream, encoder->settings.notes[i]);
    if (pending->slice.type == SLICE_I && encoder->settings.limited)
        note_append(stream, NOTE_LIMITED);
    buffer_add(stream, pending->bytes.text, pending->bytes.length);
    return stream->length - start;
}

/* The level does not change the length of the parameter sets, so they can be measured first. */
static void write_batch(Encoder *encoder, Pending *pending)
{
    Batch *batch = &encoder->batch;
    for (int i = 0; i < batch->count; i++)
        level_meter_add(&encoder->meter, append_unit(&batch->stream, encoder, &pending[i]));
    if (!encoder->first)
        encoder->sequence.level = level_meter_lowest(&encoder->meter, encoder->settings.bitrate);
    buffer_clear(&batch->stream);
    for (int i = 0; i < batch->count; i++) {
        batch->order[i] = pending[i].slice.order - encoder->first;
        batch->frames[batch->order[i]].bytes = append_unit(&batch->stream, encoder, &pending[i]);
        buffer_free(&pending[i].bytes);
    }
}

/* Sets what depends on the first batch, which ends with this turn. */
static void begin_stream(Encoder *encoder, const Turn *last)
{
    const Scene *scene = &encoder->slots->scene;
    encoder->effort =
        effort_of(encoder->settings.preset, scene->goal.lossless, bounds_apply(scene));
    encoder->sequence.transform_depth = encoder->effort.transform_depth;
    /* Level 0 can become invalid with later cameras, and an MP4 takes no new parameter sets. */
    encoder->sequence.switched = !goal_binds(&scene->goal) && !scene->steady;
    encoder->sequence.qp = tuning_for(encoder, last).qp;
}

static const Batch *code_batch(Encoder *encoder, int end, double qp)
{
    encoder->qp = qp;
    Batch *batch = &encoder->batch;
    encoder->first = encoder->end;
    encoder->end = end;
    batch->count = end - encoder->first;
    buffer_clear(&batch->stream);
    if (!batch->count)
        return batch;
    Turn turns[SLOTS];
    schedule_batch(encoder->settings.schedule, encoder->first, end, turns);
    if (!encoder->first)
        begin_stream(encoder, &turns[batch->count - 1]);
    Pending pending[SLOTS] = {0};
    for (int i = 0; i < batch->count; i++)
        pending[i] = code_picture(encoder, &turns[i]);
    write_batch(encoder, pending);
    return batch;
}

Scene *encoder_next_scene(Encoder *encoder)
{
    return &encoder->slots[encoder->added % SLOTS].scene;
}

const Batch *encoder_add(Encoder *encoder, double qp)
{
    const bool full =
        ++encoder->added == schedule_batch_end(encoder->settings.schedule, encoder->end);
    return code_batch(encoder, full ? encoder->added : encoder->end, qp);
}

const Batch *encoder_finish(Encoder *encoder, double qp)
{
    return code_batch(encoder, encoder->added, qp);
}

void encoder_decoded(const Encoder *encoder, int index, Picture *picture)
{
    const uint16_t *samples = encoder->slots[(encoder->first + index) % SLOTS].samples;
    for (int y = 0; y < picture->shape.height; y++)
        picture_put_row(picture, 0, y, samples + offset_of(&encoder->picture, 0, y));
    Picture luma = {luma_shape(picture->shape), picture->data};
    if (encoder->stretch)
        levels_apply(&luma, &luma, encoder->stretch, NULL);
}

int encoder_delay(const Encoder *encoder)
{
    return encoder->sequence.reordered;
}

bool encoder_level(const Encoder *encoder, Level *level)
{
    *level = encoder->sequence.level;
    return level_meter_holds(&encoder->meter, *level);
}
