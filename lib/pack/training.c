#include "pack/training.h"

#include <math.h>
#include <string.h>

#include "pack/ffv1/slice.h"

enum { CONTEXT_SETS = 3, MEMORY = 20 /* a state moves this part of the way with each bin */ };

/* From few contexts to many. With holes paired to distances, odd differences are their rims. */
static const ContextSteps paired_steps[CONTEXT_SETS] = {
    {{{1, 2, 3, 8}, {1, 2, 3, 8}, {1, 2, 3}, {1}}},
    {{{1, 2, 3, 8}, {1, 2, 3, 8}, {1, 2, 3, 8}, {1}, {1}}},
    {{{1, 2, 3, 4, 5, 16}, {1, 2, 3, 4, 5, 16}, {1, 2, 3, 16}, {1}, {1}}}};

/* Or the steps follow the video: each begins at this percentile of its differences, 0 aside. */
static const ContextSteps step_shares[CONTEXT_SETS] = {
    {{{1, 71}, {1, 71}, {1, 71}}},
    {{{1, 71}, {1, 71}, {1, 71}, {1}, {1}}},
    {{{1, 41, 71, 91}, {1, 41, 71, 91}, {1, 41, 81}, {1}, {1}}}};

void training_start(Parameters *parameters, const Training *training)
{
    uint8_t after_one[256] = {0};
    for (int state = 1; state < 256; state++)
        after_one[state] =
            (uint8_t)min_int(state + max_int((256 - state + MEMORY / 2) / MEMORY, 1), 255);
    parameters->transitions = transitions_of(after_one);
    parameters->contexts = contexts_of(
        training->paired ? &paired_steps[1]
                         : &(ContextSteps){{{1, 2, 17}, {1, 2, 17}, {1, 2, 17}, {1}, {1}}});
}

bool training_is_paired(const Parameters *parameters)
{
    bool paired = false;
    for (int set = 0; set < CONTEXT_SETS; set++)
        paired |= !memcmp(&parameters->contexts.steps, &paired_steps[set], sizeof(ContextSteps));
    return paired;
}

/* For each size, how many differences from the sample above are at most that, 0 aside. */
static void count_sizes(const Picture *samples, int64_t at_most[129])
{
    const size_t width = samples->shape.width, size = sample_bytes(samples->shape);
    const size_t count = width * samples->shape.height;
    for (size_t i = width; i < count; i++)
        at_most[abs((int8_t)(samples->data[i * size] - samples->data[(i - width) * size]))]++;
    at_most[0] = 0;
    for (int i = 1; i <= 128; i++)
        at_most[i] += at_most[i - 1];
}

static ContextSteps steps_at(const ContextSteps *shares, const int64_t at_most[129])
{
    ContextSteps steps = {0};
    for (int input = 0; input < CONTEXT_INPUTS; input++)
        for (int i = 0, step = 1; shares->at[input][i]; i++, step++) {
            while (step < 128 &&
                   100 * at_most[step - 1] < (shares->at[input][i] - 1) * at_most[128])
                step++;
            steps.at[input][i] = (uint8_t)(step < 128 ? step : 0);
        }
    return steps;
}

/* How often each bin of a context was 0 and 1. */
typedef uint32_t BinCounts[CONTEXT_SIZE][2];

static BinCounts *count_bins(const Parameters *parameters, const Picture *samples)
{
    const ContextTables *contexts = &parameters->contexts;
    BinCounts *counts = allocate(contexts->count, sizeof *counts);
    for (int index = 0; index < parameters->slices; index++) {
        const int first = slice_left(parameters, index);
        SliceRows rows = slice_rows_new(slice_left(parameters, index + 1) - first);
        for (int y = 0; y < samples->shape.height; y++, slice_rows_advance(&rows)) {
            slice_rows_take(&rows, samples, first, y);
            slice_rows_analyse(&rows, contexts, samples->shape.bits);
            for (int x = 0; x < rows.width; x++) {
#define COUNT_BIN(index, bin) counts[rows.contexts[x]][index][bin]++
                FOR_EACH_BIN(rows.residuals[x], true, COUNT_BIN);
#undef COUNT_BIN
            }
        }
        slice_rows_free(&rows);
    }
    return counts;
}

/* Of a bin that one frame has so often: how many are coded while its first state counts. */
static double bins_before_learnt(const Parameters *parameters, const Training *training,
                                 double count)
{
    const double starts = training->key_frames * parameters->slices,
                 uses = count * training->frames / starts;
    return starts * uses * MEMORY / (uses + MEMORY);
}

static const uint8_t first_states[] = {128, 1,   4,   10,  22,  40,  64, 96,
                                       160, 192, 216, 234, 246, 252, 255};
enum { FIRST_STATES = COUNT(first_states) };

/* The header codes a state against that of the context before, so a change costs bits. This finds
 * the changes that pay for one bin, and returns the bits that they save. */
static double fit_bin(Parameters *parameters, const Training *training, BinCounts *counts, int bin)
{
    const float change = 20, doubt = 0.3F; /* bits of the header; bins added to each count */
    const int count = parameters->contexts.count;
    float bits[2][FIRST_STATES], costs[FIRST_STATES];
    for (int s = 0; s < FIRST_STATES; s++) {
        bits[0][s] = -log2f(1 - (float)first_states[s] / 256) - 1;
        bits[1][s] = -log2f((float)first_states[s] / 256) - 1;
        costs[s] = s ? change : 0;
    }
    struct {
        uint16_t changed;
        uint8_t from;
    } *steps = allocate(count, sizeof *steps);
    int best = 0;
    for (int c = 0; c < count; c++) {
        const float zeros = (float)counts[c][bin][0], ones = (float)counts[c][bin][1];
        if (zeros + ones == 0)
            continue;
        const float weight =
            (float)bins_before_learnt(parameters, training, zeros + ones) / (zeros + ones + 2);
        const float changed = costs[best] + change;
        steps[c].from = (uint8_t)best;
        for (int s = 0; s < FIRST_STATES; s++) {
            steps[c].changed |= (uint16_t)((changed < costs[s]) << s);
            costs[s] = (changed < costs[s] ? changed : costs[s]) +
                       weight * ((zeros + doubt) * bits[0][s] + (ones + doubt) * bits[1][s]);
        }
        for (int s = 0; s < FIRST_STATES; s++)
            best = costs[s] < costs[best] ? s : best;
    }
    const double saved = -costs[best];
    for (int c = count - 1; c >= 0; c--) {
        parameters->initial[c][bin] = first_states[best];
        best = steps[c].changed >> best & 1 ? steps[c].from : best;
    }
    release(steps);
    return saved;
}

/* About the bits of the whole video if all states begin even: what the bins hold, what one frame
 * makes them seem to hold less, and what each start takes to learn them. */
static double bits_from_even(const Parameters *parameters, const Training *training,
                             BinCounts *counts)
{
    double bits = 0;
    for (int c = 0; c < parameters->contexts.count; c++)
        for (int bin = 0; bin < CONTEXT_SIZE; bin++) {
            const float zeros = (float)counts[c][bin][0], ones = (float)counts[c][bin][1],
                        all = zeros + ones;
            if (all == 0)
                continue;
            const double held = -zeros * log2f((zeros + 0.5F) / (all + 1)) -
                                ones * log2f((ones + 0.5F) / (all + 1));
            bits += training->frames * (held + 0.7) +
                    bins_before_learnt(parameters, training, all) * (1 - held / all);
        }
    return bits;
}

/* Returns about the bits of the whole video. */
static double fit_states(Parameters *parameters, const Training *training, const Picture *samples)
{
    const double unchanged_state = 0.046; /* bits in the header */
    BinCounts *counts = count_bins(parameters, samples);
    parameters->initial = allocate(parameters->contexts.count, sizeof(States));
    double saved = -unchanged_state * CONTEXT_SIZE * parameters->contexts.count;
    for (int bin = 0; bin < CONTEXT_SIZE; bin++)
        saved += fit_bin(parameters, training, counts, bin);
    if (saved <= 0) {
        release(parameters->initial);
        parameters->initial = NULL;
    }
    const double bits = bits_from_even(parameters, training, counts) - fmax(saved, 0);
    release(counts);
    return bits;
}

void training_fit(Parameters *parameters, const Training *training, const Picture *samples)
{
    int64_t at_most[129] = {0};
    if (!training->paired)
        count_sizes(samples, at_most);
    Parameters tried[CONTEXT_SETS];
    double bits[CONTEXT_SETS];
    int best = 0;
    for (int set = 0; set < CONTEXT_SETS; set++) {
        const ContextSteps steps =
            training->paired ? paired_steps[set] : steps_at(&step_shares[set], at_most);
        tried[set] = *parameters;
        tried[set].contexts = contexts_of(&steps);
        bits[set] = fit_states(&tried[set], training, samples);
        best = bits[set] < bits[best] ? set : best;
    }
    release(parameters->initial);
    *parameters = tried[best];
    for (int set = 0; set < CONTEXT_SETS; set++)
        if (set != best)
            release(tried[set].initial);
}
