#include "geometry/groups.h"

#include <string.h>

#include "base/kernels.h"
#include "base/number.h"

Occlusion occlusion_new(int width)
{
    int16_t *memory = allocate(4 * width + 2, sizeof *memory);
    const Occlusion occlusion = {.width = width,
                                 .column = memory,
                                 .winner = memory + width,
                                 .behind = memory + 2 * width + 2,
                                 .crowded = memory + 3 * width + 2};
    occlusion.behind[-1] = -1;
    return occlusion;
}

void occlusion_free(Occlusion *occlusion)
{
    free(occlusion->column);
}

void occlusion_find(Occlusion *occlusion, const Geometry *geometry, const Target *target,
                    const uint16_t *depth)
{
    const int width = occlusion->width, direction = target->direction;
    int16_t *restrict column = occlusion->column, *restrict winner = occlusion->winner;
    int16_t *restrict behind = occlusion->behind;
    row_kernels()->land(column, depth, target->column, geometry->zero_invalid, width);
    memset(winner, 0xff, (width + 1) * sizeof *winner);
    /* Of two pixels on one column, the one that has come the longer way is the nearer. So a walk
     * along the row meets the pixels of every column from far to near. */
    for (int i = 0, x = direction > 0 ? 0 : width - 1; i < width; i++, x += direction) {
        behind[x] = winner[column[x]];
        winner[column[x]] = (int16_t)x;
    }
    winner[width] = -1;
}

/* On noise no branch here could be predicted, so groups of up to four pixels take none. */
void groups_append(GroupList *list, const Occlusion *occlusion, int row)
{
    const int16_t *winner = occlusion->winner, *behind = occlusion->behind;
    int count = 0;
    for (int column = 0; column < occlusion->width; column++) {
        occlusion->crowded[count] = (int16_t)column;
        count += behind[winner[column]] >= 0;
    }
    const size_t most = (size_t)occlusion->width * (GROUP_HEAD + 2) / 2;
    list->words = reserve(list->words, &list->capacity, list->length + most, sizeof *list->words);
    for (int i = 0; i < count; i++) {
        const int column = occlusion->crowded[i];
        const int first = winner[column], second = behind[first];
        const int third = behind[second], fourth = behind[third];
        int size = 2 + (third >= 0) + (fourth >= 0);
        for (int x = behind[fourth]; x >= 0; x = behind[x])
            size++;
        uint16_t *group = list->words + list->length, *pixel = group + GROUP_HEAD + size;
        list->length += GROUP_HEAD + size;
        /* Pixels that do not exist fall on the head, which is written last. */
        *--pixel = (uint16_t)first;
        *--pixel = (uint16_t)second;
        *--pixel = (uint16_t)third;
        *--pixel = (uint16_t)fourth;
        for (int x = behind[fourth]; x >= 0; x = behind[x])
            *--pixel = (uint16_t)x;
        group[0] = (uint16_t)size;
        group[1] = (uint16_t)row;
        group[2] = (uint16_t)column;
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
