#include "encode/hevc/motion.h"

#include "base/number.h"

enum { A0, A1, B0, B1, B2, NEIGHBOURS };

/* The motion around a part, or NULL where there is none (6.4.2). */
static void find_neighbours(const CodedPicture *picture, Part part, const Motion **found)
{
    const Area own = part_area(part.unit, part.partition, part.index), unit = part.unit;
    const int left = own.x - 1, top = own.y - 1, right = own.x + own.width,
              bottom = own.y + own.height;
    const int places[NEIGHBOURS][2] = {
        {left, bottom}, {left, bottom - 1}, {right, top}, {right - 1, top}, {left, top}};
    for (int i = 0; i < NEIGHBOURS; i++) {
        const int x = places[i][0], y = places[i][1];
        const bool inside =
            x >= unit.x && x < unit.x + unit.width && y >= unit.y && y < unit.y + unit.height;
        found[i] = NULL;
        if ((inside || is_available(picture, own, x, y)) &&
            unit_at(picture, x, y)->kind != UNIT_INTRA)
            found[i] = &unit_at(picture, x, y)->motion;
    }
}

static bool is_new(const Motion *motion, const Motion *earlier)
{
    return motion && !(earlier && same_motion(*motion, *earlier));
}

/* The two lists hold different pictures, so every pair of halves is a candidate. */
static int add_combined(Motion *list, int count)
{
    static const int pairs[12][2] = {{0, 1}, {1, 0}, {0, 2}, {2, 0}, {1, 2}, {2, 1},
                                     {0, 3}, {3, 0}, {1, 3}, {3, 1}, {2, 3}, {3, 2}};
    const int pair_count = count * (count - 1);
    for (int i = 0; i < pair_count && count < MERGE_CANDIDATES; i++) {
        const Motion first = list[pairs[i][0]], second = list[pairs[i][1]];
        if ((first.lists & LIST_0) && (second.lists & LIST_1))
            list[count++] = (Motion){{first.vector[0], second.vector[1]}, BOTH_LISTS};
    }
    return count;
}

void merge_candidates(const CodedPicture *picture, Part part, Motion list[MERGE_CANDIDATES])
{
    const bool two_lists = picture->slice.type == SLICE_B;
    const Motion *at[NEIGHBOURS];
    find_neighbours(picture, part, at);
    if (part.index)
        at[part.partition < PART_Nx2N ? B1 : A1] = NULL;
    int count = 0;
    if (at[A1])
        list[count++] = *at[A1];
    if (is_new(at[B1], at[A1]))
        list[count++] = *at[B1];
    if (is_new(at[B0], at[B1]))
        list[count++] = *at[B0];
    if (is_new(at[A0], at[A1]))
        list[count++] = *at[A0];
    if (count < 4 && is_new(at[B2], at[A1]) && is_new(at[B2], at[B1]))
        list[count++] = *at[B2];
    if (two_lists)
        count = add_combined(list, count);
    while (count < MERGE_CANDIDATES)
        list[count++] = (Motion){.lists = two_lists ? BOTH_LISTS : LIST_0};
}

static int16_t scale_component(int factor, int value)
{
    const int product = factor * value, size = (abs(product) + 127) >> 8;
    return (int16_t)clamp_int(product < 0 ? -size : size, INT16_MIN, INT16_MAX);
}

/* A neighbour's vector for this list, or else its other one, scaled to this list's picture. */
static Vector vector_for(const Slice *slice, const Motion *motion, int list)
{
    if (motion->lists >> list & 1)
        return motion->vector[list];
    const int from = slice->order - slice->reference[!list],
              to = slice->order - slice->reference[list];
    const int factor = clamp_int((to * ((16384 + abs(from) / 2) / from) + 32) >> 6, -4096, 4095);
    const Vector other = motion->vector[!list];
    return (Vector){scale_component(factor, other.x), scale_component(factor, other.y)};
}

/* The first of these neighbours that uses any of these lists. */
static const Motion *first_using(const Motion *const *at, int first, int last, int lists)
{
    for (int i = first; i <= last; i++)
        if (at[i] && (at[i]->lists & lists))
            return at[i];
    return NULL;
}

void vector_predictors(const CodedPicture *picture, Part part, int list, Vector predictors[2])
{
    const Motion *at[NEIGHBOURS];
    find_neighbours(picture, part, at);
    const Motion *left = first_using(at, A0, A1, 1 << list),
                 *above = first_using(at, B0, B2, 1 << list);
    if (!left)
        left = first_using(at, A0, A1, BOTH_LISTS);
    if (!left) {
        left = above;
        above = first_using(at, B0, B2, BOTH_LISTS);
    }
    int count = 0;
    if (left)
        predictors[count++] = vector_for(&picture->slice, left, list);
    if (above)
        predictors[count++] = vector_for(&picture->slice, above, list);
    if (count == 2 && same_vector(predictors[0], predictors[1]))
        count = 1;
    while (count < 2)
        predictors[count++] = (Vector){0, 0};
}
