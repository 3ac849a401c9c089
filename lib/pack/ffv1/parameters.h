/* What all frames of a grey FFV1 stream of version 3 share, and the record that says so. */
#pragma once

#include "base/picture.h"
#include "pack/ffv1/range_coder.h"

/* The differences that make a sample's context, in the standard's order:
 *
 *         T
 *      tl t tr
 *    L l  X       */
enum { L_TL, TL_T, T_TR, LL_L, TT_T, CONTEXT_INPUTS };
enum { MOST_STEPS = 7 };

/* For each input, the rising sizes from 1 to 127 at which a new class begins. A 0 ends them. */
typedef struct {
    uint8_t at[CONTEXT_INPUTS][MOST_STEPS + 1];
} ContextSteps;

typedef struct {
    ContextSteps steps;
    int16_t parts[CONTEXT_INPUTS][256]; /* by the low byte of the difference */
    int count;
} ContextTables;

ContextTables contexts_of(const ContextSteps *steps);

static inline int context_part(const ContextTables *contexts, int input, int difference)
{
    return contexts->parts[input][difference & 255];
}

typedef uint8_t States[CONTEXT_SIZE];

typedef struct {
    Shape shape;   /* 4:0:0 */
    int slices;    /* side by side */
    int aspect[2]; /* 0:1 if it is not known */
    int structure; /* picture_structure */
    int stamp;     /* what key frames carry in place of the aspect, or 0 */
    bool intra;    /* every frame is a key frame */
    Transitions transitions;
    ContextTables contexts;
    States *initial; /* for each context, or NULL if all begin even */
} Parameters;

/* As few as the standard and the size field of a slice allow, since each learns on its own. */
int slices_for(Shape shape);
/* The picture_structure for Y4M's letter, which may be 0. */
int structure_for(char interlacing);
void configuration_record_add(Buffer *record, const Parameters *parameters);
/* False, with no error set, unless the record is whole and of the kind that we write. Free the
 * initial states either way. */
bool configuration_record_read(Parameters *parameters, int width, int height, const uint8_t *bytes,
                               size_t count);
/* Sets the states of every context, as a key frame does. */
void states_reset(States *states, const Parameters *parameters);

/* A stamp ties frames to something outside the stream, and survives any copy of them. It stands as
 * the denominator of an aspect ratio of 0, which means unknown, so other decoders ignore it. */
enum { LEAST_STAMP = 1 << 24 };

static inline int stamp_of(uint32_t checksum)
{
    return LEAST_STAMP + (int)(checksum % LEAST_STAMP);
}

static inline int stamp_in_aspect(int numerator, int denominator)
{
    return !numerator && denominator >= LEAST_STAMP ? denominator : 0;
}
