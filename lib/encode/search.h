/* The search that decides a picture's units, by distortion plus lambda times bits.
 *
 * Every alternative is built in the picture itself and then offered to its node, which prices it
 * with the real syntax and adds it to the beam. Between alternatives, the distortion's working
 * depth holds the original levels inside the node. */
#pragma once

#include <math.h>

#include "encode/cost/distortion.h"
#include "encode/effort.h"
#include "encode/path.h"

enum { QUANTISED = -1, ANY_LEVEL = 1 << MAX_BITS };

/* Room for the blocks that are under way. */
typedef struct Entries Entries;

Entries *entries_new(void);

typedef struct {
    CodedPicture *picture;
    Distortion *distortion;
    const Effort *effort;
    bool lossless; /* every level within its bounds is as good as the original */
    double lambda; /* distortion a bit */
    int tolerance; /* of the units being tried: QUANTISED, or how far a bypass may leave a level */
    Coder coder;   /* counting; as the syntax so far has left it */
    Entries *entries;
    Path *held; /* the one in the picture */
} Search;

/* A block of the coding quadtree, after one path. */
typedef struct Node {
    const struct Node *parent;
    Area area;
    int log2;
    Vector found[2]; /* by the motion search, for the children to start from */

    uint64_t *hints; /* shared: the first path's likely modes, for the block and each quarter */
    Path *from;
    double base;   /* its cost, with the flags that split the larger blocks */
    Beam *beam;    /* past the block; the nodes of all paths share it */
    double cost;   /* of the best offer, without the base */
    Unit parts[2]; /* the first and the last of that offer's */
} Node;

/* Decides a coding tree unit, and leaves it in the picture. */
void search_ctu(Search *search, int x, int y);

/* Sets the picture, the coder and the working depth as the node's path leaves them. */
void node_enter(Search *search, Node *node);
/* Offers the coding unit that is in the picture. It is refused if it breaks a promise. */
void node_offer(const Search *search, Node *node, double distortion);
/* Offers what the beam has kept of another node's offers for the same block. */
void node_copy_offers(Search *search, Node *node, const Node *twin);

/* What an offer must cost less than. */
static inline double node_bound(const Node *node)
{
    return beam_limit(node->beam) - node->base;
}

void offer_inter(Search *search, Node *node);

static inline bool is_bypassed(const Search *search)
{
    return search->tolerance != QUANTISED;
}

static inline ResidualPrice residual_price(const Search *search)
{
    const CodedPicture *picture = search->picture;
    return (ResidualPrice){search->lambda,
                           exp2((picture->slice.qp - 4) / 6.0 + picture->sequence->shape.bits - 8)};
}

static inline double price_of(const Search *search, int counted)
{
    return search->lambda * counted * (1.0 / BIT);
}

/* What a block must cost, in bits, before it is worth trying each of these on it. */
enum {
    WORTH_COEFFICIENTS = 4,
    WORTH_VECTORS = 12,
    WORTH_RESIDUAL = 12, /* of an inter unit */
    WORTH_INTRA = 12,    /* in a P or B picture */
    WORTH_TRANSFORM_SPLIT = 12,
    WORTH_SPLIT = 16, /* and 8 more for each doubling of the side beyond 8 */
    WORTH_QUARTERS = 30,
    WORTH_BYPASS = 30,
    WORTH_PARTS = 36,
};

static inline bool is_worth(const Search *search, double cost, double bits)
{
    return cost > search->lambda * bits * search->effort->early_exit;
}

/* A copy of the search's coder that has counted nothing yet. */
static inline Coder trial_coder(const Search *search)
{
    Coder coder = search->coder;
    coder.cost = 0;
    return coder;
}

static inline Samples picture_samples(const CodedPicture *picture, int x, int y)
{
    return (Samples){picture->samples + offset_of(picture, x, y), picture->width};
}

static inline void picture_put(CodedPicture *picture, Area area, const uint16_t *samples,
                               int stride)
{
    copy_block(picture->samples + offset_of(picture, area.x, area.y), picture->width, samples,
               stride, area.width, area.height);
}
