#include "encode/hevc/syntax.h"

#include "base/number.h"
#include "encode/hevc/headers.h"
#include "encode/hevc/residual.h"

void code_split(Coder *coder, const CodedPicture *picture, int x, int y, int log2, bool split)
{
    if (log2 == MIN_CU_LOG2)
        return;
    const int smaller = (x && unit_at(picture, x - 1, y)->log2 < log2) +
                        (y && unit_at(picture, x, y - 1)->log2 < log2);
    code_bin(coder, CTX_SPLIT_CU + smaller, split);
}

SplitRule transform_split_rule(const CodedPicture *picture, Branch branch)
{
    const Unit *unit = unit_at(picture, branch.x, branch.y);
    const int deepest = picture->sequence->transform_depth;
    if (branch.log2 > MAX_TU_LOG2 ||
        (!branch.depth && unit->partition != PART_WHOLE && (unit->kind == UNIT_INTRA || !deepest)))
        return SPLIT_ALWAYS;
    return branch.log2 > MIN_TU_LOG2 && branch.depth < deepest ? SPLIT_FLAGGED : SPLIT_NEVER;
}

void code_transform_split(Coder *coder, const CodedPicture *picture, Branch branch, bool split)
{
    if (transform_split_rule(picture, branch) == SPLIT_FLAGGED)
        code_bin(coder, CTX_SPLIT_TRANSFORM + MAX_TU_LOG2 - branch.log2, split);
}

void code_transform_skip(Coder *coder, const CodedPicture *picture, Branch branch, bool skipped)
{
    if (may_skip_transform(picture, branch))
        code_bin(coder, CTX_TRANSFORM_SKIP, skipped);
}

void code_cbf(Coder *coder, const CodedPicture *picture, Branch branch, bool coded)
{
    if (branch.depth || unit_at(picture, branch.x, branch.y)->kind == UNIT_INTRA)
        code_bin(coder, CTX_CBF_LUMA + !branch.depth, coded);
}

static void code_transform_tree(Coder *coder, const CodedPicture *picture, Branch branch)
{
    const Unit *unit = unit_at(picture, branch.x, branch.y);
    const bool split = unit->transform_log2 < branch.log2;
    code_transform_split(coder, picture, branch, split);
    if (!branch.depth && picture->sequence->shape.chroma != CHROMA_400) {
        code_bin(coder, CTX_CBF_CHROMA, false); /* cbf_cb */
        code_bin(coder, CTX_CBF_CHROMA, false); /* cbf_cr */
    }
    if (split) {
        for (int i = 0; i < 4; i++)
            code_transform_tree(coder, picture, branch_quarter(branch, i));
        return;
    }
    code_cbf(coder, picture, branch, unit->coded);
    if (!unit->coded)
        return;
    const int size = 1 << branch.log2;
    const Coefficients block = {picture->coefficients + offset_of(picture, branch.x, branch.y),
                                picture->width,
                                branch.log2,
                                unit->kind == UNIT_INTRA ? intra_scan(unit->mode, branch.log2)
                                                         : SCAN_DIAGONAL,
                                {size, size}};
    code_transform_skip(coder, picture, branch, unit->skipped);
    code_residual(coder, &block);
}

/* mpm_idx, or -1. */
static int probable_index(const int probable[PROBABLE_MODES], int mode)
{
    for (int i = 0; i < PROBABLE_MODES; i++)
        if (probable[i] == mode)
            return i;
    return -1;
}

int intra_mode_cost(const Coder *coder, const int probable[PROBABLE_MODES], int mode)
{
    const int index = probable_index(probable, mode);
    return bin_cost(coder, CTX_PROBABLE_MODE, index >= 0) + BIT * (index < 0 ? 5 : index ? 2 : 1);
}

static void code_intra_modes(Coder *coder, const CodedPicture *picture, Area area,
                             Partition partition)
{
    int probable[4][PROBABLE_MODES], modes[4];
    const int count = part_count(partition);
    for (int i = 0; i < count; i++) { /* prev_intra_luma_pred_flag */
        const Area part = part_area(area, partition, i);
        modes[i] = unit_at(picture, part.x, part.y)->mode;
        probable_modes(picture, part.x, part.y, probable[i]);
        code_bin(coder, CTX_PROBABLE_MODE, probable_index(probable[i], modes[i]) >= 0);
    }
    for (int i = 0; i < count; i++) {
        const int index = probable_index(probable[i], modes[i]), mode = modes[i];
        if (index >= 0) /* mpm_idx */
            code_bypass(coder, index ? 2 : 1, index ? index + 1 : 0);
        else /* rem_intra_luma_pred_mode */
            code_bypass(coder, 5,
                        mode - (mode > probable[i][0]) - (mode > probable[i][1]) -
                            (mode > probable[i][2]));
    }
    if (picture->sequence->shape.chroma != CHROMA_400)
        code_bin(coder, CTX_CHROMA_MODE, false); /* intra_chroma_pred_mode: as luma */
}

static void code_vector_difference(Coder *coder, Vector vector, Vector predictor)
{
    const int parts[2] = {(int16_t)(vector.x - predictor.x), (int16_t)(vector.y - predictor.y)};
    for (int i = 0; i < 2; i++) /* abs_mvd_greater0_flag */
        code_bin(coder, CTX_MVD, parts[i]);
    for (int i = 0; i < 2; i++)
        if (parts[i]) /* abs_mvd_greater1_flag */
            code_bin(coder, CTX_MVD + 1, abs(parts[i]) > 1);
    for (int i = 0; i < 2; i++) {
        if (abs(parts[i]) > 1) /* abs_mvd_minus2 */
            code_exp_golomb(coder, 1, abs(parts[i]) - 2);
        if (parts[i]) /* mvd_sign_flag */
            code_bypass(coder, 1, parts[i] < 0);
    }
}

void code_prediction_unit(Coder *coder, const CodedPicture *picture, Part part, const Unit *unit)
{
    const Motion motion = unit->motion;
    if (unit->kind != UNIT_SKIP)
        code_bin(coder, CTX_MERGE_FLAG, unit->merge != NOT_MERGED);
    if (unit->merge != NOT_MERGED) { /* merge_idx */
        code_bin(coder, CTX_MERGE_INDEX, unit->merge);
        for (int i = 1; i <= min_int(unit->merge, MERGE_CANDIDATES - 2); i++)
            code_bypass(coder, 1, i < unit->merge);
        return;
    }
    if (picture->slice.type == SLICE_B) { /* inter_pred_idc */
        code_bin(coder, CTX_INTER_LISTS + CTU_LOG2 - unit->log2, motion.lists == BOTH_LISTS);
        if (motion.lists != BOTH_LISTS)
            code_bin(coder, CTX_INTER_LISTS + 4, motion.lists == LIST_1);
    }
    for (int list = 0; list < 2; list++) {
        if (!(motion.lists >> list & 1))
            continue;
        const int index = unit->predictors >> list & 1;
        Vector predictors[2];
        vector_predictors(picture, part, list, predictors);
        code_vector_difference(coder, motion.vector[list], predictors[index]);
        code_bin(coder, CTX_PREDICTOR, index); /* mvp_l0_flag, mvp_l1_flag */
    }
}

/* part_mode */
static void code_partition(Coder *coder, const Unit *unit)
{
    if (unit->kind == UNIT_INTRA && unit->log2 > MIN_CU_LOG2)
        return;
    code_bin(coder, CTX_PART_MODE, unit->partition == PART_WHOLE);
    if (unit->partition < PART_2NxN)
        return;
    const int cut = (unit->partition - PART_2NxN) % 3; /* the middle, early or late */
    code_bin(coder, CTX_PART_MODE + 1, unit->partition < PART_Nx2N);
    code_bin(coder, CTX_PART_MODE + 3, !cut);
    if (cut)
        code_bypass(coder, 1, cut == 2);
}

static void code_coding_unit(Coder *coder, const CodedPicture *picture, int x, int y)
{
    const Unit *unit = unit_at(picture, x, y);
    const Area area = square(x, y, unit->log2);
    if (picture->sequence->exact)
        code_bin(coder, CTX_BYPASS, unit->bypass);
    if (picture->slice.type != SLICE_I) {
        const int skipped = (x && unit_at(picture, x - 1, y)->kind == UNIT_SKIP) +
                            (y && unit_at(picture, x, y - 1)->kind == UNIT_SKIP);
        code_bin(coder, CTX_SKIP + skipped, unit->kind == UNIT_SKIP);
        if (unit->kind == UNIT_SKIP) {
            code_prediction_unit(coder, picture, (Part){area, PART_WHOLE, 0}, unit);
            return;
        }
        code_bin(coder, CTX_PRED_MODE, unit->kind == UNIT_INTRA);
    }
    code_partition(coder, unit);
    bool has_residual = true;
    if (unit->kind == UNIT_INTRA) {
        code_intra_modes(coder, picture, area, unit->partition);
    } else {
        for (int i = 0; i < part_count(unit->partition); i++) {
            const Area part = part_area(area, unit->partition, i);
            code_prediction_unit(coder, picture, (Part){area, unit->partition, i},
                                 unit_at(picture, part.x, part.y));
        }
        if (unit->partition != PART_WHOLE || unit->merge == NOT_MERGED) {
            has_residual = units_any_coded(picture, area);
            code_bin(coder, CTX_ROOT_CBF, has_residual);
        }
    }
    if (has_residual)
        code_transform_tree(coder, picture, (Branch){x, y, unit->log2, 0});
}

void code_quadtree(Coder *coder, const CodedPicture *picture, Branch block)
{
    const bool split = unit_at(picture, block.x, block.y)->log2 < block.log2;
    code_split(coder, picture, block.x, block.y, block.log2, split);
    for (int i = 0; split && i < 4; i++)
        code_quadtree(coder, picture, branch_quarter(block, i));
    if (!split)
        code_coding_unit(coder, picture, block.x, block.y);
}

void slice_append(Buffer *stream, const CodedPicture *picture, bool first)
{
    Bits bits = {0};
    slice_header_put(&bits, picture->sequence, &picture->slice);
    Cabac cabac = cabac_start(&bits);
    Coder coder = coder_start(&picture->slice);
    coder.cabac = &cabac;
    for (int y = 0; y < picture->height; y += CTU_SIZE)
        for (int x = 0; x < picture->width; x += CTU_SIZE) {
            code_quadtree(&coder, picture, (Branch){x, y, CTU_LOG2, 0});
            cabac_terminate(&cabac,
                            x + CTU_SIZE >= picture->width && y + CTU_SIZE >= picture->height);
        }
    nal_append(stream, picture->slice.nal, first, &bits);
}
