/* Remembers the best that has been offered for a block of the quadtree. */
#include "encode/search.h"

#include <string.h>

void node_offer(const Search *search, Node *node, double distortion)
{
    const CodedPicture *picture = search->picture;
    const Area area = node->area;
    const int width = area.width, side = width / 4;
    if (distortion >= node->cost ||
        !distortion_allows(search->distortion, area, picture_samples(picture, area.x, area.y)))
        return;
    Coder coder = trial_coder(search);
    code_quadtree(&coder, picture, (Branch){area.x, area.y, node->log2, 0});
    const double cost = distortion + price_of(search, coder.cost);
    if (cost >= node->cost)
        return;
    node->cost = cost;
    node->distortion = distortion;
    node->coder = coder;
    node->coded = units_any_coded(picture, area);
    for (int y = 0; y < area.height / 4; y++)
        memcpy(node->units + y * side, unit_at(picture, area.x, area.y + 4 * y),
               side * sizeof(Unit));
    const size_t at = offset_of(picture, area.x, area.y);
    copy_block(node->samples, width, picture->samples + at, picture->width, width, area.height);
    if (node->coded)
        copy_block(node->coefficients, width, picture->coefficients + at, picture->width, width,
                   area.height);
}

void node_settle(Search *search, const Node *node)
{
    CodedPicture *picture = search->picture;
    const Area area = node->area;
    const int width = area.width, side = width / 4;
    for (int y = 0; y < area.height / 4; y++)
        memcpy(unit_at(picture, area.x, area.y + 4 * y), node->units + y * side,
               side * sizeof(Unit));
    picture_put(picture, area, node->samples, width);
    if (node->coded)
        copy_block(picture->coefficients + offset_of(picture, area.x, area.y), picture->width,
                   node->coefficients, width, width, area.height);
    distortion_keep(search->distortion, area, (Samples){node->samples, width});
    search->coder = node->coder;
}
