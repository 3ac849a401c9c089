/* One slice of an FFV1 stream, coded a row at a time. Its states last from frame to frame. */
#pragma once

#include "base/number.h"
#include "pack/ffv1/parameters.h"

/* Signed, as the predictor takes 16-bit samples to be. */
typedef int16_t Sample;

/* The row that is due and the two above it, with the standard's border. */
typedef struct {
    int width;
    Sample *row, *above, *higher;
    int16_t *contexts, *residuals; /* of the row, once it has been analysed */
    Sample *memory;
} SliceRows;

SliceRows slice_rows_new(int width);
void slice_rows_free(SliceRows *rows);
/* Goes to the top of a slice. */
void slice_rows_clear(SliceRows *rows);
/* Fills the row that is due from a picture's luma. */
void slice_rows_take(SliceRows *rows, const Picture *picture, int left, int y);
/* The other way. */
void slice_rows_give(const SliceRows *rows, Picture *picture, int left, int y);
/* Finds what is coded for each sample of the row, and in which context. */
void slice_rows_analyse(SliceRows *rows, const ContextTables *contexts, int bits);
void slice_rows_advance(SliceRows *rows);

/* The part of a sample's context that the rows above decide. */
static inline int context_from_above(const ContextTables *contexts, const SliceRows *rows, int x)
{
    const Sample *t = rows->above + x;
    return context_part(contexts, TL_T, t[-1] - t[0]) + context_part(contexts, T_TR, t[0] - t[1]) +
           context_part(contexts, TT_T, rows->higher[x] - t[0]);
}

static inline int context_from_left(const ContextTables *contexts, int second, int left, int corner)
{
    return context_part(contexts, L_TL, left - corner) +
           context_part(contexts, LL_L, second - left);
}

static inline int median_prediction(int left, int top, int corner)
{
    return clamp_int(left + top - corner, min_int(left, top), max_int(left, top));
}

/* What is coded for a sample that is `difference` above its prediction. */
static inline int residual_of(int difference, int context, int bits)
{
    const int half = 1 << (bits - 1);
    return (((context < 0 ? -difference : difference) + half) & (2 * half - 1)) - half;
}

/* The fields of a slice's header that are not always 0. */
enum { SLICE_X, SLICE_STRUCTURE = 6, SLICE_SAR_NUM, SLICE_SAR_DEN, SLICE_HEADER_FIELDS };
enum { SLICE_FOOTER_BYTES = 8 };

typedef struct {
    const Parameters *parameters;
    int index, left;
    int rows_left;  /* of this frame */
    SliceRows rows; /* the caller fills rows.row */
    States *states;
    RangeCoder coder;
    Buffer bytes;
} Ffv1Slice;

/* The first column of a slice, or with the count of slices, the picture's width. */
static inline int slice_left(const Parameters *parameters, int index)
{
    return index * parameters->shape.width / parameters->slices;
}

/* The parameters must outlive it. */
Ffv1Slice slice_new(const Parameters *parameters, int index);
void slice_free(Ffv1Slice *slice);
void slice_begin(Ffv1Slice *slice, bool key_frame);
void slice_code_row(Ffv1Slice *slice);
/* Completes its bytes. A frame is those of its slices, in order. False if they are too many. */
bool slice_end(Ffv1Slice *slice);
