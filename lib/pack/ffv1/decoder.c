#include "pack/ffv1/decoder.h"

#include "base/crc.h"
#include "pack/ffv1/range_decoder.h"
#include "pack/ffv1/slice.h"

typedef struct {
    SliceRows rows;
    States *states;
    const uint8_t *bytes;
    size_t size; /* with the footer */
    int header[SLICE_HEADER_FIELDS];
    bool sound;
} SliceDecoder;

struct Ffv1Decoder {
    const Parameters *parameters;
    Pool *pool;
    SliceDecoder *slices; /* made with the first frame, which shows that the size is no lie */
    Picture picture;
    bool key_frame, primed;
    int stamp;
};

Ffv1Decoder *ffv1_decoder_new(const Parameters *parameters, Pool *pool)
{
    Ffv1Decoder *decoder = allocate(1, sizeof *decoder);
    *decoder = (Ffv1Decoder){.parameters = parameters, .pool = pool};
    return decoder;
}

static void make_room(Ffv1Decoder *decoder)
{
    const Parameters *parameters = decoder->parameters;
    decoder->picture = picture_new(parameters->shape);
    decoder->slices = allocate(parameters->slices, sizeof *decoder->slices);
    for (int i = 0; i < parameters->slices; i++) {
        SliceDecoder *slice = &decoder->slices[i];
        slice->rows = slice_rows_new(slice_left(parameters, i + 1) - slice_left(parameters, i));
        slice->states = allocate(parameters->contexts.count, sizeof(States));
    }
}

void ffv1_decoder_free(Ffv1Decoder *decoder)
{
    if (!decoder)
        return;
    for (int i = 0; decoder->slices && i < decoder->parameters->slices; i++) {
        slice_rows_free(&decoder->slices[i].rows);
        release(decoder->slices[i].states);
    }
    release(decoder->slices);
    picture_free(&decoder->picture);
    release(decoder);
}

void ffv1_decoder_reset(Ffv1Decoder *decoder)
{
    decoder->primed = false;
}

/* The coder and the neighbours are local copies, since a store to a state could alias anything. */
static void decode_row(RangeDecoder *shared, SliceDecoder *slice, const ContextTables *contexts,
                       int bits)
{
    const SliceRows rows = slice->rows;
    States *states = slice->states;
    RangeDecoder coder = *shared;
    const uint32_t mask = (1U << bits) - 1;
    int second = rows.row[-2], left = rows.row[-1], corner = rows.above[-1];
    for (int x = 0; x < rows.width; x++) {
        const int top = rows.above[x];
        const int context = context_from_above(contexts, &rows, x) +
                            context_from_left(contexts, second, left, corner);
        const uint32_t flip = context < 0 ? ~0U : 0;
        const uint32_t residual = (uint32_t)get_symbol(&coder, states[abs(context)], true);
        second = left;
        left = (Sample)((median_prediction(left, top, corner) + (residual ^ flip) - flip) & mask);
        rows.row[x] = (Sample)left;
        corner = top;
    }
    *shared = coder;
}

static bool read_header(RangeDecoder *coder, SliceDecoder *slice, int index)
{
    if (!index)
        get_bin(coder, &(uint8_t){EVEN_STATE}); /* keyframe */
    States states;
    memset(states, EVEN_STATE, sizeof states);
    bool ours = true;
    for (int i = 0; i < SLICE_HEADER_FIELDS; i++) {
        slice->header[i] = get_symbol(coder, states, false);
        ours &= i >= SLICE_STRUCTURE || slice->header[i] == (i == SLICE_X ? index : 0);
    }
    return ours;
}

static void decode_slice(void *context, Band band)
{
    Ffv1Decoder *decoder = context;
    const Parameters *parameters = decoder->parameters;
    SliceDecoder *slice = &decoder->slices[band.index];
    RangeDecoder coder = range_decoder_on(slice->bytes, slice->size, &parameters->transitions);
    slice->sound = !crc_ffv1(slice->bytes, slice->size) && read_header(&coder, slice, band.index);
    if (!slice->sound)
        return;
    if (decoder->key_frame)
        states_reset(slice->states, parameters);
    slice_rows_clear(&slice->rows);
    for (int y = 0; y < parameters->shape.height; y++, slice_rows_advance(&slice->rows)) {
        decode_row(&coder, slice, &parameters->contexts, parameters->shape.bits);
        slice_rows_give(&slice->rows, &decoder->picture, slice_left(parameters, band.index), y);
    }
    /* Decoding that has lost its way, as after a missing frame, ends elsewhere. */
    get_bin(&coder, &(uint8_t){SENTINEL_STATE});
    slice->sound = coder.at == slice->bytes + slice->size - SLICE_FOOTER_BYTES + 1;
}

/* Each slice ends in its size, so they are found from the last to the first. */
static bool find_slices(Ffv1Decoder *decoder, const uint8_t *bytes, size_t count)
{
    for (int i = decoder->parameters->slices - 1; i >= 0; i--) {
        if (count < SLICE_FOOTER_BYTES)
            return false;
        const uint8_t *footer = bytes + count - SLICE_FOOTER_BYTES;
        const size_t size = (size_t)(footer[0] << 16 | footer[1] << 8 | footer[2]);
        if (size > count - SLICE_FOOTER_BYTES)
            return false;
        count -= decoder->slices[i].size = size + SLICE_FOOTER_BYTES;
        decoder->slices[i].bytes = bytes + count;
    }
    return count == 0;
}

static bool decode_frame(Ffv1Decoder *decoder, const uint8_t *bytes, size_t count, bool primed)
{
    enum { MOST_PIXELS_A_BYTE = 1500 }; /* the surest bin takes 1/177 of a bit */
    const Parameters *parameters = decoder->parameters;
    if (count < (size_t)parameters->shape.width * parameters->shape.height / MOST_PIXELS_A_BYTE)
        return fail("it has too few bytes for its size");
    if (!decoder->slices)
        make_room(decoder);
    if (!find_slices(decoder, bytes, count))
        return fail("the sizes of its slices do not add up");
    RangeDecoder first = range_decoder_on(bytes, count, &parameters->transitions);
    decoder->key_frame = get_bin(&first, &(uint8_t){EVEN_STATE});
    if (!decoder->key_frame && !primed)
        return fail("the key frame before it is missing");
    pool_run(decoder->pool, parameters->slices * BAND_ROWS, decode_slice, decoder);
    for (int i = 0; i < parameters->slices; i++)
        if (!decoder->slices[i].sound)
            return fail("slice %d fails its check", i);
    return true;
}

const Picture *ffv1_decode(Ffv1Decoder *decoder, const uint8_t *bytes, size_t count)
{
    decoder->primed = decode_frame(decoder, bytes, count, decoder->primed);
    if (!decoder->primed)
        return NULL;
    const int *header = decoder->slices->header;
    if (decoder->key_frame)
        decoder->stamp = stamp_in_aspect(header[SLICE_SAR_NUM], header[SLICE_SAR_DEN]);
    return &decoder->picture;
}

int ffv1_decoder_stamp(const Ffv1Decoder *decoder)
{
    return decoder->stamp;
}

char ffv1_decoder_interlacing(const Ffv1Decoder *decoder)
{
    const int structure = decoder->slices->header[SLICE_STRUCTURE];
    return (char)(structure == structure_for('t')   ? 't'
                  : structure == structure_for('b') ? 'b'
                                                    : 0);
}
