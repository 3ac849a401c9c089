/* What holds for a whole stream, and for one picture, which is one slice. Only luma carries
 * anything: 4:2:0 chroma is never given a residual, and so stays grey. */
#pragma once

#include "base/picture.h"
#include "encode/hevc/bits.h"

enum {
    CTU_LOG2 = 6,
    CTU_SIZE = 1 << CTU_LOG2,
    CTU_AREA = CTU_SIZE * CTU_SIZE,
    MIN_CU_LOG2 = 3,
    MIN_TU_LOG2 = 2,
    MAX_TU_LOG2 = 5,
    MAX_TU_SIZE = 1 << MAX_TU_LOG2,
    MAX_TU_AREA = MAX_TU_SIZE * MAX_TU_SIZE,
    MERGE_CANDIDATES = 5,
    MAX_KEPT = 5, /* reference pictures */
    MAX_QP = 51,
};

typedef struct {
    int idc; /* 30 times the level's number */
    bool high_tier;
} Level;

typedef struct {
    Shape shape;            /* as it is shown; 8, 10 or 12 bits, 4:2:0 or 4:0:0 */
    int rate[2], aspect[2]; /* numerator and denominator; the aspect is zero where unknown */
    bool limited;           /* black is 16 and white 235 */
    Level level;
    int kept;            /* the most reference pictures held at once */
    int reordered;       /* the most pictures that are coded before one and shown after it */
    int qp;              /* slices code theirs against this */
    bool exact;          /* units may skip the transform, or bypass it and the quantiser */
    bool switched;       /* that changes between pictures: PPS 0 is without it, and PPS 1 with it */
    int transform_depth; /* how often a transform tree may split */
} Sequence;

typedef enum { SLICE_B, SLICE_P, SLICE_I } SliceType;

/* Pictures are named by their order, which counts in the order of showing. */
typedef struct {
    SliceType type;
    NalType nal;
    int order, qp;
    int origin;         /* the order of the last IDR picture, from which the stream counts */
    int reference[2];   /* each list has one picture: the nearest kept one before, and after */
    int kept[MAX_KEPT]; /* the pictures that this one or a later one predicts from, rising */
    int kept_count;
} Slice;

static inline int ctu_count(int side)
{
    return (side + CTU_SIZE - 1) >> CTU_LOG2;
}

/* A side of the picture as it is coded. A coding tree unit across the edge would have to be split
 * into small units, which take more bits than padding does. */
static inline int coded_side(int side)
{
    return ctu_count(side) * CTU_SIZE;
}
