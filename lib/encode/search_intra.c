#include "encode/search_intra.h"

#include <math.h>
#include <string.h>

#include "base/kernels.h"
#include "encode/transform_tree.h"

/* One prediction unit, which is also a transform unit. */
typedef struct {
    const Search *search;
    Node *node; /* NULL for a quarter of one */
    Branch branch;
    Area area;
    Border border;
    int probable[PROBABLE_MODES];
    double level_price; /* a bit is taken to mend one quantiser step along a side of the block */
} Block;

static double mode_price(const Block *block, int mode)
{
    return price_of(block->search, intra_mode_cost(&block->search->coder, block->probable, mode));
}

/* How unlike the original a prediction is, once a residual has mended its mean. */
static int shape_distance(const Block *block, const uint16_t *prediction)
{
    enum { LIFT = 1 << 12 }; /* keeps every difference positive */
    const RowKernels *run = row_kernels();
    const Samples original =
        distortion_original(block->search->distortion, block->area.x, block->area.y);
    const int size = block->area.width, log2 = 2 * block->branch.log2;
    const int sum =
        run->distance(prediction, size, original.at, original.stride, -LIFT, size, size);
    return run->distance(prediction, size, original.at, original.stride,
                         ((sum + (1 << (log2 - 1))) >> log2) - LIFT, size, size);
}

/* Its distortion, going by four rows. */
static double rough_cost(const Block *block, const uint16_t *prediction)
{
    const int size = block->area.width, step = size / 4;
    return step * distortion_of_rows(block->search->distortion, block->area,
                                     (Samples){prediction, size}, step / 2, step);
}

static uint64_t mode_bit(int mode)
{
    return UINT64_C(1) << mode;
}

typedef struct {
    Shortlist bare;  /* by the true cost without a residual, on a few rows */
    Shortlist alike; /* by how simple a residual they leave */
    int count;
    uint64_t seen[MODE_COUNT]; /* a hash of each prediction */
} Rankings;

/* Where the border is flat, many modes predict the same. The first one stands for them all. */
static bool is_new(Rankings *rankings, const uint16_t *prediction, int size)
{
    uint64_t hash = 0, word;
    for (int y = size / 8; y < size; y += size / 4)
        for (int x = 0; x < size; x += 4) {
            memcpy(&word, prediction + y * size + x, sizeof word);
            hash = (hash << 7 | hash >> 57) * 5 + word;
        }
    for (int i = 0; i < rankings->count; i++)
        if (rankings->seen[i] == hash)
            return false;
    rankings->seen[rankings->count++] = hash;
    return true;
}

static void rank_mode(const Block *block, int mode, Rankings *rankings)
{
    const double price = mode_price(block, mode);
    if (rankings->bare.count && price > fabs(rankings->bare.costs[0]))
        return;
    uint16_t prediction[MAX_TU_AREA];
    predict_intra(&block->border, mode, prediction);
    if (!is_new(rankings, prediction, block->area.width))
        return;
    shortlist_add(&rankings->bare, mode, price + rough_cost(block, prediction));
    shortlist_add(&rankings->alike, mode,
                  price + block->level_price * shape_distance(block, prediction));
}

static void rank_modes(const Block *block, uint64_t modes, Rankings *rankings)
{
    for (; modes; modes &= modes - 1)
        rank_mode(block, __builtin_ctzll(modes), rankings);
}

static uint64_t ranked_modes(const Rankings *rankings)
{
    uint64_t modes = 0;
    for (int i = 0; i < rankings->bare.count; i++)
        modes |= mode_bit(rankings->bare.items[i]) | mode_bit(rankings->alike.items[i]);
    return modes;
}

/* The modes that deserve a residual. Paths differ little, so those that suited the best one, if
 * there are `hints` from it, are nearly all that the others need to try. */
static uint64_t likely_modes(const Block *block, uint64_t hints)
{
    const Effort *effort = block->search->effort;
    const uint64_t all = mode_bit(MODE_COUNT) - 1, flat = mode_bit(MODE_PLANAR) | mode_bit(MODE_DC);
    const int room = hints ? effort->drafted_modes / 2 : effort->drafted_modes;
    Rankings rankings = {.bare = shortlist_of(room), .alike = shortlist_of(room)};
    uint64_t tried = 0;
    for (int i = 0; i < PROBABLE_MODES; i++) {
        rank_mode(block, block->probable[i], &rankings);
        tried |= mode_bit(block->probable[i]);
    }
    const uint64_t first = hints ? hints : effort->every_mode ? all : (all & UINT64_MAX / 3) | flat;
    rank_modes(block, first & ~tried, &rankings);
    const uint64_t angles = hints ? 0 : ranked_modes(&rankings) & ~flat;
    rank_modes(block, (angles << 1 | angles >> 1) & all & ~first & ~tried, &rankings);
    return ranked_modes(&rankings);
}

static Block block_at(const Search *search, Node *node, Branch branch)
{
    Block block = {.search = search,
                   .node = node,
                   .branch = branch,
                   .area = square(branch.x, branch.y, branch.log2)};
    border_read(&block.border, search->picture, branch.x, branch.y, branch.log2);
    probable_modes(search->picture, branch.x, branch.y, block.probable);
    block.level_price = search->lambda / (block.area.width * residual_price(search).step);
    return block;
}

static void put_draft(const Block *block, int mode, const Residual *residual)
{
    CodedPicture *picture = block->search->picture;
    Unit unit = *unit_at(picture, block->area.x, block->area.y);
    unit.mode = (uint8_t)mode;
    units_fill(picture, block->area, unit);
    residual_put(block->search, residual);
}

/* Returns the draft's cost. A block that is a whole node also offers it. */
static double weigh_draft(const Block *block, int mode, const Residual *residual)
{
    const double cost = residual->cost + mode_price(block, mode);
    if (block->node && cost < fmax(block->node->cost, node_bound(block->node))) {
        put_draft(block, mode, residual);
        node_offer(block->search, block->node, residual->score.total);
    }
    return cost;
}

/* Whether the mode has a chance once it also pays for the cheapest of residuals. */
static bool may_pay(const Block *block, int mode, const Drafts *drafts)
{
    const double price = mode_price(block, mode), lambda = block->search->lambda;
    return !(block->node && price + 5 * lambda >= node_bound(block->node)) &&
           !(drafts->ranked.count && price + 3 * lambda >= fabs(drafts->ranked.costs[0]));
}

/* Ranks the likely modes, each with its plainly quantised residual. */
static void draft_modes(const Block *block, Drafts *drafts, uint64_t *hints)
{
    const uint64_t likely = likely_modes(block, *hints);
    *hints = *hints ? *hints : likely;
    drafts->ranked = shortlist_of(block->search->effort->refined_modes);
    int spare = 0;
    for (uint64_t modes = likely; modes; modes &= modes - 1) {
        Residual *residual = &drafts->residuals[spare];
        const int mode = drafts->modes[spare] = __builtin_ctzll(modes);
        predict_intra(&block->border, mode, residual->prediction);
        residual_begin(block->search, residual, block->branch, mode);
        if (!residual->allowed || may_pay(block, mode, drafts))
            residual_quantise(block->search, residual);
        const int dropped =
            shortlist_add(&drafts->ranked, spare, weigh_draft(block, mode, residual));
        spare = dropped < 0 ? drafts->ranked.count : dropped;
    }
}

static void refine_drafts(const Block *block, Drafts *drafts)
{
    const Shortlist rough = drafts->ranked;
    const double hope = 1.4 * fabs(rough.costs[0]) + 2 * block->search->lambda;
    drafts->ranked = shortlist_of(rough.count);
    for (int i = 0; i < rough.count && rough.costs[i] <= hope; i++) {
        const int at = rough.items[i];
        residual_refine(block->search, &drafts->residuals[at]);
        shortlist_add(&drafts->ranked, at,
                      weigh_draft(block, drafts->modes[at], &drafts->residuals[at]));
    }
}

static void begin_unit(const Search *search, const Node *node, Partition partition, int mode)
{
    units_fill(search->picture, node->area, intra_unit(search, node, partition, mode));
}

static Branch root_of(const Node *node)
{
    return (Branch){node->area.x, node->area.y, node->log2, 0};
}

static void offer_quarters(Search *search, Node *node)
{
    double distortion = 0, cost = 0;
    begin_unit(search, node, PART_QUARTERS, MODE_DC);
    for (int i = 0; i < 4 && cost < node_bound(node); i++) {
        const Block block = block_at(search, NULL, branch_quarter(root_of(node), i));
        Drafts drafts;
        draft_modes(&block, &drafts, &node->hints[1 + i]);
        refine_drafts(&block, &drafts);
        const Residual *best = &drafts.residuals[drafts.ranked.items[0]];
        put_draft(&block, drafts.modes[drafts.ranked.items[0]], best);
        distortion += best->score.total;
        cost += drafts.ranked.costs[0];
        distortion_keep(search->distortion, block.area, (Samples){best->samples, block.area.width});
    }
    if (cost < node_bound(node))
        node_offer(search, node, distortion);
    distortion_undo(search->distortion, node->area);
}

/* The tiles are taken to come out as the original. */
uint64_t likely_tile_modes(Search *search, const Node *node)
{
    const int room = search->effort->drafted_modes;
    const Samples original = distortion_original(search->distortion, node->area.x, node->area.y);
    picture_put(search->picture, node->area, original.at, original.stride);
    Block blocks[4];
    for (int i = 0; i < 4; i++)
        blocks[i] = block_at(search, NULL, branch_quarter(root_of(node), i));
    uint64_t modes = 0;
    for (int i = 0; i < min_int(room, PROBABLE_MODES); i++)
        modes |= mode_bit(blocks->probable[i]);
    Rankings rankings = {.bare = shortlist_of(room), .alike = shortlist_of(room)};
    for (int mode = 0;
         search->effort->tile_paths[search->picture->slice.type] > 1 && mode < MODE_COUNT; mode++) {
        double bare = mode_price(blocks, mode), alike = bare;
        for (int i = 0; i < 4; i++) {
            uint16_t prediction[MAX_TU_AREA];
            predict_intra(&blocks[i].border, mode, prediction);
            if (bare < shortlist_limit(&rankings.bare))
                bare += rough_cost(&blocks[i], prediction);
            alike += blocks[i].level_price * shape_distance(&blocks[i], prediction);
        }
        shortlist_add(&rankings.bare, mode, bare);
        shortlist_add(&rankings.alike, mode, alike);
    }
    return modes | ranked_modes(&rankings);
}

double offer_intra_drafts(Search *search, Node *node, Drafts *drafts)
{
    if (node->log2 > MAX_TU_LOG2)
        return 0;
    const Block block = block_at(search, node, root_of(node));
    begin_unit(search, node, PART_WHOLE, MODE_DC);
    draft_modes(&block, drafts, node->hints);
    return drafts->ranked.costs[0];
}

void offer_intra_refined(Search *search, Node *node, Drafts *drafts)
{
    const Block block = block_at(search, node, root_of(node));
    begin_unit(search, node, PART_WHOLE, MODE_DC);
    refine_drafts(&block, drafts);
    for (int i = 0; i < min_int(drafts->ranked.count, search->effort->tree_modes) &&
                    is_worth(search, node->cost, WORTH_TRANSFORM_SPLIT);
         i++) {
        begin_unit(search, node, PART_WHOLE, drafts->modes[drafts->ranked.items[i]]);
        offer_with_residual(search, node, NULL, true);
    }
    if (node->log2 == MIN_CU_LOG2 && is_worth(search, node->cost, WORTH_QUARTERS))
        offer_quarters(search, node);
}
