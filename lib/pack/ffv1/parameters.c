#include "pack/ffv1/parameters.h"

#include <string.h>

#include "base/crc.h"
#include "pack/ffv1/range_decoder.h"

ContextTables contexts_of(const ContextSteps *steps)
{
    ContextTables contexts = {.steps = *steps};
    int scale = 1;
    for (int input = 0; input < CONTEXT_INPUTS; input++) {
        int16_t *parts = contexts.parts[input];
        int class = 0;
        for (int size = 1; size < 128; size++) {
            class += steps->at[input][class] == size;
            parts[size] = (int16_t)(scale * class);
            parts[256 - size] = (int16_t)-parts[size];
        }
        parts[128] = parts[129];
        scale *= 2 * class + 1;
    }
    contexts.count = (scale + 1) / 2;
    return contexts;
}

int slices_for(Shape shape)
{
    enum { CIF = 352 * 288, FOUR_SLICES = 1 << 22 };
    const int pixels = shape.width * shape.height;
    return pixels <= CIF ? 1 : 4 * ((pixels - 1) / FOUR_SLICES + 1);
}

int structure_for(char interlacing)
{
    return interlacing == 't' ? 1 : interlacing == 'b' ? 2 : 3;
}

static void put_number(RangeCoder *coder, uint8_t *states, int value)
{
    put_symbol(coder, states, value, false);
}

static void put_quantization_table(RangeCoder *coder, const uint8_t *steps)
{
    States states;
    memset(states, EVEN_STATE, sizeof states);
    for (int begin = 0, end; begin < 128; begin = end) {
        end = *steps ? *steps++ : 128;
        put_number(coder, states, end - begin - 1); /* len - 1 */
    }
}

static void put_initial_states(RangeCoder *coder, const Parameters *parameters)
{
    States states[CONTEXT_SIZE];
    memset(states, EVEN_STATE, sizeof states);
    for (int j = 0; j < parameters->contexts.count; j++)
        for (int k = 0; k < CONTEXT_SIZE; k++) {
            const int before = j ? parameters->initial[j - 1][k] : EVEN_STATE;
            const int delta = ((parameters->initial[j][k] - before + 128) & 255) - 128;
            put_symbol(coder, states[k], delta, true); /* initial_state_delta */
        }
}

void configuration_record_add(Buffer *record, const Parameters *parameters)
{
    const Transitions standard = transitions_default();
    const size_t symbols = 512 + (size_t)parameters->contexts.count * CONTEXT_SIZE;
    uint8_t *start = (uint8_t *)buffer_room(record, symbols * MOST_SYMBOL_BYTES);
    RangeCoder coder = range_coder_at(start, &standard);
    States states;
    memset(states, EVEN_STATE, sizeof states);
    put_number(&coder, states, 3); /* version */
    put_number(&coder, states, 4); /* micro_version */
    put_number(&coder, states, 2); /* coder_type */
    for (int i = 1; i < 256; i++) {
        const int delta = parameters->transitions.after[1][i] - standard.after[1][i];
        put_symbol(&coder, states, delta, true); /* state_transition_delta */
    }
    put_number(&coder, states, 0);                      /* colorspace_type */
    put_number(&coder, states, parameters->shape.bits); /* bits_per_raw_sample */
    put_bin(&coder, states, 0);                         /* chroma_planes */
    put_number(&coder, states, 0);                      /* log2_h_chroma_subsample */
    put_number(&coder, states, 0);                      /* log2_v_chroma_subsample */
    put_bin(&coder, states, 0);                         /* extra_plane */
    put_number(&coder, states, parameters->slices - 1); /* num_h_slices - 1 */
    put_number(&coder, states, 0);                      /* num_v_slices - 1 */
    put_number(&coder, states, 1);                      /* quant_table_set_count */
    for (int input = 0; input < CONTEXT_INPUTS; input++)
        put_quantization_table(&coder, parameters->contexts.steps.at[input]);
    put_bin(&coder, states, parameters->initial != NULL); /* states_coded */
    if (parameters->initial)
        put_initial_states(&coder, parameters);
    put_number(&coder, states, 1);                 /* ec */
    put_number(&coder, states, parameters->intra); /* intra */
    record->length += (size_t)(range_coder_finish(&coder) - start);
    add_crc_parity(record);
}

void states_reset(States *states, const Parameters *parameters)
{
    const size_t size = parameters->contexts.count * sizeof(States);
    if (parameters->initial)
        memcpy(states, parameters->initial, size);
    else
        memset(states, EVEN_STATE, size);
}

static int get_number(RangeDecoder *coder, uint8_t *states)
{
    return get_symbol(coder, states, false);
}

static bool get_transitions(RangeDecoder *coder, uint8_t *states, Transitions *transitions)
{
    uint8_t after_one[256] = {0};
    for (int i = 1; i < 256; i++) {
        const int64_t state =
            coder->transitions->after[1][i] + (int64_t)get_symbol(coder, states, true);
        if (state < 1 || state > 255)
            return false;
        after_one[i] = (uint8_t)state;
    }
    *transitions = transitions_of(after_one);
    return true;
}

static bool get_quantization_tables(RangeDecoder *coder, ContextTables *contexts)
{
    enum { MOST_CONTEXTS = 32768 }; /* the standard's limit, with both signs */
    ContextSteps steps = {0};
    int scale = 1;
    for (int input = 0; input < CONTEXT_INPUTS; input++) {
        States states;
        memset(states, EVEN_STATE, sizeof states);
        int count = 0;
        for (int64_t end = 0; (end += 1 + (int64_t)get_number(coder, states)) != 128;) {
            if (end > 128 || count == MOST_STEPS)
                return false;
            steps.at[input][count++] = (uint8_t)end;
        }
        scale *= 2 * count + 1;
    }
    if (scale <= MOST_CONTEXTS)
        *contexts = contexts_of(&steps);
    return scale <= MOST_CONTEXTS;
}

static void get_initial_states(RangeDecoder *coder, Parameters *parameters)
{
    States states[CONTEXT_SIZE];
    memset(states, EVEN_STATE, sizeof states);
    parameters->initial = allocate(parameters->contexts.count, sizeof(States));
    for (int j = 0; j < parameters->contexts.count; j++)
        for (int k = 0; k < CONTEXT_SIZE; k++) {
            const unsigned before = j ? parameters->initial[j - 1][k] : EVEN_STATE;
            parameters->initial[j][k] = (uint8_t)(before + get_symbol(coder, states[k], true));
        }
}

/* From colorspace_type to quant_table_set_count. */
static bool next_numbers_are(RangeDecoder *coder, uint8_t *states, const int *numbers, int count)
{
    for (int i = 0; i < count; i++)
        if (get_number(coder, states) != numbers[i])
            return false;
    return true;
}

static bool get_layout(RangeDecoder *coder, uint8_t *states, Parameters *parameters)
{
    enum { MOST_SLICES = 64 }; /* slices_for() the largest picture */
    bool grey = !get_number(coder, states);
    const int bits = parameters->shape.bits = get_number(coder, states);
    grey &= !get_bin(coder, states);
    get_number(coder, states); /* the subsampling of the chroma that is not there */
    get_number(coder, states);
    grey &= !get_bin(coder, states);
    const int more_slices = get_number(coder, states);
    if (!grey || bits < 8 || bits > 16 || more_slices >= MOST_SLICES ||
        more_slices >= parameters->shape.width)
        return false;
    parameters->slices = 1 + more_slices;
    return next_numbers_are(coder, states, (int[]){0, 1}, 2); /* one row of slices, one table set */
}

bool configuration_record_read(Parameters *parameters, int width, int height, const uint8_t *bytes,
                               size_t count)
{
    *parameters = (Parameters){.shape = {width, height, 0, CHROMA_400}};
    if (count < 8 || crc_ffv1(bytes, count))
        return false;
    const Transitions standard = transitions_default();
    RangeDecoder coder = range_decoder_on(bytes, count, &standard);
    States states;
    memset(states, EVEN_STATE, sizeof states);
    if (!next_numbers_are(&coder, states, (int[]){3, 4, 2}, 3) || /* version 3.4, own transitions */

        !get_transitions(&coder, states, &parameters->transitions) ||
        !get_layout(&coder, states, parameters) ||
        !get_quantization_tables(&coder, &parameters->contexts))
        return false;
    if (get_bin(&coder, states))
        get_initial_states(&coder, parameters);
    return get_number(&coder, states) == 1; /* ec */
}
