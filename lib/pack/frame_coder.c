#include "pack/frame_coder.h"

#include <string.h>

#include "pack/training.h"
#include "pack/trellis.h"

/* What one thread works on at a time. */
typedef struct {
    Ffv1Slice slice;
    CodeRanges ranges;
    Trellis *trellis;
    PackErrors errors;
    int64_t unkept; /* a pixel that has no code, or -1 */
    bool fits;
} Strip;

struct FrameCoder {
    Pool *pool;
    FrameSettings settings;
    Parameters parameters;
    CodeLookup lookup;
    Strip *strips;
    int64_t coded;
    const Picture *picture;
    Picture *chosen; /* gets the samples, if it is not NULL */
};

static bool searches(const FrameCoder *coder)
{
    const Codebook *book = coder->settings.book;
    if (!book || is_exact(&book->tolerance))
        return book && book->holes > 1 && coder->settings.effort != PACK_FAST;
    return book->plain || coder->settings.effort != PACK_FAST;
}

static void choose_row(FrameCoder *coder, Strip *strip, int y)
{
    const Codebook *book = coder->settings.book;
    const uint8_t *picks = (searches(coder) ? trellis_cheapest : trellis_nearest)(
        strip->trellis, &strip->slice, &coder->lookup, &strip->ranges, y);
    if (coder->chosen)
        memcpy(picture_row(coder->chosen, 0, y) + strip->slice.left * sizeof(Sample),
               strip->slice.rows.row, strip->ranges.width * sizeof(Sample));
    else if (!is_exact(&book->tolerance))
        code_ranges_measure(&strip->ranges, book, coder->picture, y, picks, &strip->errors);
}

static void code_strip(void *context, Band band)
{
    FrameCoder *coder = context;
    Strip *strip = &coder->strips[band.index];
    const bool distances = coder->settings.book;
    strip->unkept =
        distances ? code_ranges_find(&strip->ranges, &coder->lookup, coder->picture) : -1;
    if (strip->unkept >= 0)
        return;
    const bool key_frame = coder->coded % coder->settings.keyint == 0;
    slice_begin(&strip->slice, key_frame);
    if (key_frame && searches(coder))
        trellis_restart(strip->trellis, &strip->slice);
    for (int y = 0; y < coder->picture->shape.height; y++) {
        if (distances)
            choose_row(coder, strip, y);
        else
            slice_rows_take(&strip->slice.rows, coder->picture, strip->slice.left, y);
        slice_code_row(&strip->slice);
        if (searches(coder))
            trellis_follow(strip->trellis, &strip->slice);
    }
    strip->fits = slice_end(&strip->slice);
}

static void code_strips(FrameCoder *coder, const Picture *picture)
{
    coder->picture = picture;
    pool_run(coder->pool, coder->parameters.slices * BAND_ROWS, code_strip, coder);
}

static void renew_slices(FrameCoder *coder)
{
    for (int i = 0; i < coder->parameters.slices; i++) {
        Strip *strip = &coder->strips[i];
        slice_free(&strip->slice);
        trellis_free(strip->trellis);
        strip->slice = slice_new(&coder->parameters, i);
        strip->trellis =
            coder->settings.book ? trellis_new(&strip->slice, coder->settings.book) : NULL;
    }
}

static void prepare_choice(FrameCoder *coder, Shape shape)
{
    const Codebook *book = coder->settings.book;
    coder->lookup = code_lookup_new(book, shape.bits);
    for (Strip *strip = coder->strips; strip < coder->strips + coder->parameters.slices; strip++) {
        const int width = strip->slice.rows.width;
        strip->ranges = code_ranges_new(strip->slice.left, width, shape.height,
                                        searches(coder) && !is_exact(&book->tolerance));
    }
}

/* The choice follows the states, and the states are fitted to the choice. */
static void learn_distances(FrameCoder *coder, const Training *training, const Picture *first)
{
    Picture chosen = picture_new(coder->parameters.shape);
    coder->chosen = &chosen;
    const int rounds = coder->settings.effort == PACK_SLOW ? 3 : 1;
    for (int round = 0; round < rounds; round++) {
        code_strips(coder, first);
        training_fit(&coder->parameters, training, &chosen);
        renew_slices(coder);
    }
    coder->chosen = NULL;
    picture_free(&chosen);
}

FrameCoder *frame_coder_new(Pool *pool, const FrameSettings *settings, const Picture *first)
{
    enum { UNKNOWN_LENGTH = 48 };
    FrameCoder *coder = allocate(1, sizeof *coder);
    const Codebook *book = settings->book;
    const Shape shape = first->shape;
    const bool has_aspect = settings->aspect[0] && settings->aspect[1];
    *coder = (FrameCoder){
        .pool = pool,
        .settings = *settings,
        .parameters = {
            .shape = {shape.width, shape.height, book ? 16 : shape.bits, CHROMA_400},
            .slices = slices_for(shape),
            .aspect = {has_aspect * settings->aspect[0], has_aspect ? settings->aspect[1] : 1},
            .structure = structure_for(settings->interlacing),
            .stamp = settings->stamp,
            .intra = settings->keyint == 1}};
    const double frames = settings->frames ? (double)settings->frames : UNKNOWN_LENGTH;
    const Training training = {frames, ceil(frames / settings->keyint), book && book->holes > 1};
    training_start(&coder->parameters, &training);
    coder->strips = allocate(coder->parameters.slices, sizeof(Strip));
    renew_slices(coder);
    if (book)
        prepare_choice(coder, shape);
    if (book && settings->effort != PACK_FAST) {
        learn_distances(coder, &training, first);
    } else if (!book) {
        training_fit(&coder->parameters, &training, first);
        renew_slices(coder);
    }
    return coder;
}

void frame_coder_free(FrameCoder *coder)
{
    if (!coder)
        return;
    for (Strip *strip = coder->strips; strip < coder->strips + coder->parameters.slices; strip++) {
        slice_free(&strip->slice);
        code_ranges_free(&strip->ranges);
        trellis_free(strip->trellis);
    }
    code_lookup_free(&coder->lookup);
    release(coder->parameters.initial);
    release(coder->strips);
    release(coder);
}

void frame_coder_record(const FrameCoder *coder, Buffer *record)
{
    configuration_record_add(record, &coder->parameters);
}

static bool refuse_pixel(const Codebook *book, const Picture *picture, int64_t index)
{
    const Shape shape = picture->shape;
    return fail("the distance %.9g at x %d, y %d cannot be kept within the tolerance; %s",
                sample_value(picture, (size_t)index), (int)(index % shape.width),
                (int)(index / shape.width),
                book->plain ? SETTING("plain") " holds only the whole numbers from 1 to 65534"
                : book->tolerance.whole
                    ? "whole numbers must be below 2^24, so give a larger unit"
                    : "give a wider " SETTING("tolerance") ", or one with a share such as 0.1%");
}

bool frame_coder_code(FrameCoder *coder, const Picture *picture, Buffer *bytes, bool *key_frame)
{
    code_strips(coder, picture);
    *key_frame = coder->coded++ % coder->settings.keyint == 0;
    for (const Strip *strip = coder->strips; strip < coder->strips + coder->parameters.slices;
         strip++) {
        if (strip->unkept >= 0)
            return refuse_pixel(coder->settings.book, picture, strip->unkept);
        if (!strip->fits)
            return fail("a slice takes more bytes than FFV1 can count");
        buffer_add(bytes, strip->slice.bytes.text, strip->slice.bytes.length);
    }
    return true;
}

PackErrors frame_coder_errors(const FrameCoder *coder)
{
    PackErrors errors = {0};
    for (int i = 0; i < coder->parameters.slices; i++) {
        errors.length = fmax(errors.length, coder->strips[i].errors.length);
        errors.share = fmax(errors.share, coder->strips[i].errors.share);
    }
    return errors;
}
