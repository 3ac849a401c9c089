/* A picture as it is coded: what the syntax says of each block, and the samples that come of it. */
#pragma once

#include "encode/hevc/sequence.h"

typedef struct {
    int x, y, width, height;
} Area;

/* In quarter samples. */
typedef struct {
    int16_t x, y;
} Vector;

enum { LIST_0 = 1, LIST_1 = 2, BOTH_LISTS = 3 };

/* The vector of a list that is not used is zero. */
typedef struct {
    Vector vector[2];
    int16_t lists;
} Motion;

typedef enum { UNIT_INTRA, UNIT_INTER, UNIT_SKIP } UnitKind;

/* PartMode. Only the smallest intra units have quarters, and only larger inter units two parts. */
typedef enum {
    PART_WHOLE,
    PART_QUARTERS,
    PART_2NxN,
    PART_2NxnU,
    PART_2NxnD,
    PART_Nx2N,
    PART_nLx2N,
    PART_nRx2N,
    PARTITION_COUNT,
} Partition;

enum { NOT_MERGED = MERGE_CANDIDATES };

/* What holds for 4x4 samples. */
typedef struct {
    /* of the prediction unit */
    Motion motion;
    uint8_t merge;      /* merge_idx, or NOT_MERGED */
    uint8_t predictors; /* mvp_l0_flag + 2 * mvp_l1_flag */
    uint8_t mode;       /* of intra prediction */
    /* of the coding unit */
    uint8_t log2, kind, partition;
    bool bypass; /* cu_transquant_bypass_flag: the coefficients are the residual itself */
    /* of the transform unit */
    uint8_t transform_log2;
    bool coded;   /* cbf_luma */
    bool skipped; /* transform_skip_flag, where it is coded */
} Unit;

typedef struct {
    const Sequence *sequence;
    Slice slice;
    int width, height; /* as coded; the width is also the stride of every plane */
    uint16_t *samples;
    const uint16_t *reference[2];
    int16_t *coefficients; /* each transform unit's in its place, where it is `coded` */
    Unit *units;
} CodedPicture;

/* The caller sets the slice, the samples and the references of each picture. */
CodedPicture coded_picture_new(const Sequence *sequence);
void coded_picture_free(CodedPicture *picture);

/* Whether the sample at (x, y) is in the picture and decoded before this block (6.4.1). */
bool is_available(const CodedPicture *picture, Area block, int x, int y);
void units_fill(CodedPicture *picture, Area area, Unit unit);
void units_set_transform(CodedPicture *picture, int x, int y, int log2, bool coded);
bool units_any_coded(const CodedPicture *picture, Area area);

/* Of two-byte samples or coefficients. */
void copy_block(void *to, int to_stride, const void *from, int from_stride, int width, int height);

int part_count(Partition partition);
Area part_area(Area unit, Partition partition, int index);

static inline Area square(int x, int y, int log2)
{
    return (Area){x, y, 1 << log2, 1 << log2};
}

static inline Unit *unit_at(const CodedPicture *picture, int x, int y)
{
    return &picture->units[(y >> 2) * (picture->width >> 2) + (x >> 2)];
}

static inline size_t offset_of(const CodedPicture *picture, int x, int y)
{
    return (size_t)y * picture->width + x;
}
