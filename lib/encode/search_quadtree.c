/* Decides how a coding tree unit is split. */
#include "encode/search.h"

#include <math.h>

#include "encode/search_intra.h"

static double search_node(Search *search, const Node *parent, Branch block);

static void node_begin(const Search *search, Node *node, const Node *parent, Branch block)
{
    node->parent = parent;
    node->area =
        (Area){block.x, block.y, min_int(1 << block.log2, search->picture->width - block.x),
               min_int(1 << block.log2, search->picture->height - block.y)};
    node->log2 = block.log2;
    node->trees = 0;
    node->found[0] = node->found[1] = (Vector){0, 0};
    node->cost = INFINITY;
}

/* Gives up, with some blocks left undecided, once the cost passes the node's own. */
static double search_quarters(Search *search, const Node *node, Branch block)
{
    search->coder.cost = 0;
    code_split(&search->coder, search->picture, block.x, block.y, block.log2, true);
    double cost = price_of(search, search->coder.cost);
    for (int i = 0; i < 4 && cost < node->cost; i++) {
        const Branch quarter = branch_quarter(block, i);
        if (quarter.x < search->picture->width && quarter.y < search->picture->height)
            cost += search_node(search, node, quarter);
    }
    return cost;
}

static void take_back(Search *search, const Node *node, const Coder *entry)
{
    search->coder = *entry;
    distortion_undo(search->distortion, node->area);
}

/* Takes back the units that were decided for the node, and makes them one of its offers. */
static void offer_decided(Search *search, Node *node, const Coder *entry)
{
    const Area area = node->area;
    take_back(search, node, entry);
    node_offer(
        search, node,
        distortion_of(search->distortion, area, picture_samples(search->picture, area.x, area.y)));
}

/* The intra modes that cover a quarter of the node. */
static Shortlist common_modes(const Search *search, const Node *node)
{
    const Area area = node->area;
    int counts[MODE_COUNT] = {0};
    for (int y = 0; y < area.height; y += 4)
        for (int x = 0; x < area.width; x += 4) {
            const Unit *unit = unit_at(search->picture, area.x + x, area.y + y);
            counts[unit->mode] += unit->kind == UNIT_INTRA;
        }
    Shortlist modes = shortlist_of(search->effort->common_modes);
    for (int mode = 0; mode < MODE_COUNT; mode++)
        if (16 * counts[mode] >= area.width * area.height / 4 && !(node->trees >> mode & 1))
            shortlist_add(&modes, mode, -counts[mode]);
    return modes;
}

/* Whether refining an intra unit could make it the best. */
static bool has_hope(double drafted, double best)
{
    return drafted < 2 * best;
}

/* A quantised residual may not keep the promises, and one that bypasses the quantiser always can.
 * Within them, it leaves alone what a quantiser would. */
static void offer_bypassed(Search *search, Node *node)
{
    search->tolerance = search->lossless ? ANY_LEVEL : (int)(0.4 * residual_price(search).step);
    if (search->picture->slice.type != SLICE_I)
        offer_inter(search, node);
    Drafts drafts;
    offer_intra_drafts(search, node, &drafts);
    offer_intra_refined(search, node, &drafts);
    search->tolerance = QUANTISED;
}

/* Returns the cost of what it leaves in the picture. */
static double search_node(Search *search, const Node *parent, Branch block)
{
    Node node;
    node_begin(search, &node, parent, block);
    if (must_split(search->picture, block.x, block.y, block.log2))
        return search_quarters(search, &node, block);
    if (search->picture->slice.type != SLICE_I)
        offer_inter(search, &node);
    Drafts drafts;
    const double drafted = is_worth(search, node.cost, WORTH_INTRA)
                               ? offer_intra_drafts(search, &node, &drafts)
                               : INFINITY;
    Shortlist modes = shortlist_of(0);
    if (block.log2 > MIN_CU_LOG2 &&
        is_worth(search, node.cost, WORTH_SPLIT + 8 * (block.log2 - MIN_CU_LOG2))) {
        const Coder entry = search->coder;
        const double cost = search_quarters(search, &node, block);
        if (cost < node.cost) {
            modes = common_modes(search, &node);
            if (!modes.count && !has_hope(drafted, cost))
                return cost;
            offer_decided(search, &node, &entry);
        } else {
            take_back(search, &node, &entry);
        }
    }
    if (has_hope(drafted, node.cost))
        offer_intra_refined(search, &node, &drafts);
    for (int i = 0; i < modes.count; i++)
        offer_intra_tree(search, &node, modes.items[i]);
    if (block.log2 == MIN_CU_LOG2 && search->picture->sequence->exact &&
        is_worth(search, node.cost, WORTH_BYPASS))
        offer_bypassed(search, &node);
    node_settle(search, &node);
    return node.cost;
}

/* The search is greedy: a block is decided without regard to those that will predict from it. So
 * searching again with another lambda gives another result, which is often better by the true one.
 */
void search_ctu(Search *search, int x, int y)
{
    static const double bends[MOST_ATTEMPTS] = {1, 0.6, 1.4, 0.4, 0.8, 1.15, 0.5, 0.7};
    const Branch block = {x, y, CTU_LOG2, 0};
    const Coder entry = search->coder;
    const double lambda = search->lambda, cost = search_node(search, NULL, block);
    const int attempts = search->picture->slice.type == SLICE_I ? search->effort->intra_attempts
                                                                : search->effort->inter_attempts;
    if (attempts == 1 || !is_worth(search, cost, WORTH_ATTEMPTS))
        return;
    Node node;
    node_begin(search, &node, NULL, block);
    offer_decided(search, &node, &entry);
    for (int i = 1; i < attempts; i++) {
        search->lambda = lambda * bends[i];
        search_node(search, NULL, block);
        search->lambda = lambda;
        offer_decided(search, &node, &entry);
    }
    node_settle(search, &node);
}
