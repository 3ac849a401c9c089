/* Counts what the joint choice of occlusion groups changes, for the units that were decided. */
#include "encode/search.h"

static int count_in_unit(const Search *search, int x, int y)
{
    const CodedPicture *picture = search->picture;
    const Unit *unit = unit_at(picture, x, y);
    const int log2 = min_int(unit->transform_log2, MAX_TU_LOG2), size = 1 << log2;
    if ((x | y) & (size - 1))
        return 0;
    uint16_t prediction[MAX_TU_AREA], aims[MAX_TU_AREA];
    if (unit->kind == UNIT_INTRA) {
        Border border;
        border_read(&border, picture, x, y, log2);
        predict_intra(&border, unit->mode, prediction);
    }
    for (int j = 0; unit->kind != UNIT_INTRA && j < size; j += 4)
        for (int i = 0; i < size; i += 4)
            predict_inter(picture, square(x + i, y + j, 2), unit_at(picture, x + i, y + j)->motion,
                          prediction + j * size + i, size);
    int count = 0;
    distortion_aims(search->distortion, square(x, y, log2), prediction, residual_price(search),
                    aims, &count);
    return count;
}

int count_joint_changes(const Search *search, int left, int top)
{
    int count = 0;
    for (int y = top; y < min_int(top + CTU_SIZE, search->picture->height); y += 4)
        for (int x = left; x < min_int(left + CTU_SIZE, search->picture->width); x += 4)
            count += count_in_unit(search, x, y);
    return count;
}
