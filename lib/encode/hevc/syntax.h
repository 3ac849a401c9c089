/* Slice data (7.3.8): what a coded picture's units say, as bins. The pieces are here too, for a
 * search that prices them. */
#pragma once

#include "encode/hevc/cabac.h"
#include "encode/hevc/intra.h"
#include "encode/hevc/motion.h"

/* Adds the picture to the stream. `first` tells that no parameter sets stand before it. */
void slice_append(Buffer *stream, const CodedPicture *picture, bool first);

/* split_cu_flag, where the block has one. */
void code_split(Coder *coder, const CodedPicture *picture, int x, int y, int log2, bool split);

/* A block of the coding quadtree, or of the transform tree of the coding unit there. */
typedef struct {
    int x, y, log2, depth;
} Branch;

void code_quadtree(Coder *coder, const CodedPicture *picture, Branch block);

typedef enum { SPLIT_NEVER, SPLIT_FLAGGED, SPLIT_ALWAYS } SplitRule;

SplitRule transform_split_rule(const CodedPicture *picture, Branch branch);
/* split_transform_flag, where the block has one. */
void code_transform_split(Coder *coder, const CodedPicture *picture, Branch branch, bool split);
/* cbf_luma, where the block has one. */
void code_cbf(Coder *coder, const CodedPicture *picture, Branch branch, bool coded);

int intra_mode_cost(const Coder *coder, const int probable[PROBABLE_MODES], int mode);
/* prediction_unit() for this motion, which need not be in the picture. */
void code_prediction_unit(Coder *coder, const CodedPicture *picture, Part part, const Unit *unit);

static inline Branch branch_quarter(Branch branch, int index)
{
    const int log2 = branch.log2 - 1;
    return (Branch){branch.x + (index % 2 << log2), branch.y + (index / 2 << log2), log2,
                    branch.depth + 1};
}

static inline bool may_skip_transform(const CodedPicture *picture, Branch branch)
{
    return picture->sequence->exact && branch.log2 == MIN_TU_LOG2 &&
           !unit_at(picture, branch.x, branch.y)->bypass;
}

/* transform_skip_flag, if the unit has one. It comes before the coefficients. */
void code_transform_skip(Coder *coder, const CodedPicture *picture, Branch branch, bool skipped);
