#include "core/groups.h"

#include <string.h>

#include "base/number.h"
#include "core/kernels.h"

Occlusion occlusion_new(int width)
{
    return (Occlusion){width, allocate(width, sizeof(int16_t)),
                       allocate(width + 1, sizeof(int16_t)), allocate(width, sizeof(int16_t))};
}

void occlusion_free(Occlusion *occlusion)
{
    free(occlusion->column);
    free(occlusion->winner);
    free(occlusion->behind);
}

void occlusion_find(Occlusion *occlusion, const Geometry *geometry, const Target *target,
                    const uint16_t *depth)
{
    const int width = occlusion->width, direction = target->direction;
    int16_t *restrict column = occlusion->column, *restrict winner = occlusion->winner;
    int16_t *restrict behind = occlusion->behind;
    kernels()->land(column, depth, target->column, geometry->zero_invalid, width);
    memset(winner, 0xff, (width + 1) * sizeof *winner);
    /* Of two pixels on one column, the one that has come the longer way is the nearer. So a walk
     * along the row meets the pixels of every column from far to near. */
    for (int i = 0, x = direction > 0 ? 0 : width - 1; i < width; i++, x += direction) {
        behind[x] = winner[column[x]];
        winner[column[x]] = (int16_t)x;
    }
    winner[width] = -1;
}

void groups_append(GroupList *list, const Occlusion *occlusion, int row)
{
    const int16_t *winner = occlusion->winner, *behind = occlusion->behind;
    const size_t most = (size_t)occlusion->width * (GROUP_HEAD + 2) / 2;
    list->words = reserve(list->words, &list->capacity, list->length + most, sizeof *list->words);
    for (int column = 0; column < occlusion->width; column++) {
        if (winner[column] < 0 || behind[winner[column]] < 0)
            continue;
        int size = 0;
        for (int x = winner[column]; x >= 0; x = behind[x])
            size++;
        uint16_t *group = list->words + list->length;
        list->length += GROUP_HEAD + size;
        group[0] = (uint16_t)size;
        group[1] = (uint16_t)row;
        group[2] = (uint16_t)column;
        for (int x = winner[column]; x >= 0; x = behind[x])
            group[GROUP_HEAD + --size] = (uint16_t)x;
    }
}

int groups_find_misfit(GroupSpan groups, const Geometry *geometry, const Target *target,
                       const uint16_t *depth)
{
    for (Group group; groups_next(&groups, &group);)
        for (int i = 0; i < group.size; i++) {
            const int x = group.pixels[i];
            if (x + target->column[depth[x]] != group.column ||
                !level_is_valid(geometry, depth[x]) ||
                (i && (x - group.pixels[i - 1]) * target->direction <= 0))
                return x;
        }
    return -1;
}

static void sort_by_row(FrameGroups *groups)
{
    const size_t rows = (size_t)groups->rows;
    size_t *next = allocate(rows, sizeof *next);
    uint16_t *sorted = allocate(groups->list.length, sizeof *sorted);
    memcpy(next, groups->row_start, rows * sizeof *next);
    GroupSpan span = groups_all(&groups->list);
    for (Group group; groups_next(&span, &group);) {
        const size_t words = GROUP_HEAD + (size_t)group.size;
        memcpy(sorted + next[group.row], group.pixels - GROUP_HEAD, words * sizeof *sorted);
        next[group.row] += words;
    }
    free(next);
    free(groups->list.words);
    groups->list.words = sorted;
    groups->list.capacity = groups->list.length;
}

void frame_groups_index(FrameGroups *groups)
{
    groups->row_start =
        reserve(groups->row_start, &groups->row_capacity, MAX_SIDE + 1, sizeof *groups->row_start);
    memset(groups->row_start, 0, (MAX_SIDE + 1) * sizeof *groups->row_start);
    groups->rows = groups->columns = 0;
    bool ordered = true;
    GroupSpan span = groups_all(&groups->list);
    for (Group group; groups_next(&span, &group);) {
        ordered &= group.row + 1 >= groups->rows;
        groups->rows = max_int(groups->rows, group.row + 1);
        groups->columns = max_int(groups->columns, group.column + 1);
        for (int i = 0; i < group.size; i++)
            groups->columns = max_int(groups->columns, group.pixels[i] + 1);
        groups->row_start[group.row + 1] += GROUP_HEAD + (size_t)group.size;
    }
    for (int row = 0; row < groups->rows; row++)
        groups->row_start[row + 1] += groups->row_start[row];
    if (!ordered)
        sort_by_row(groups);
}

GroupSpan frame_groups_row(const FrameGroups *groups, int row)
{
    if (row >= groups->rows)
        return (GroupSpan){NULL, NULL};
    return (GroupSpan){groups->list.words + groups->row_start[row],
                       groups->list.words + groups->row_start[row + 1]};
}

void frame_groups_free(FrameGroups *groups)
{
    free(groups->list.words);
    free(groups->row_start);
    *groups = (FrameGroups){0};
}
