/* Occlusion: which pixels of a row land on the same column of a target picture. */
#pragma once

#include <stddef.h>

#include "geometry/geometry.h"

/* Groups one after another, each as the words: size, row, column, then its pixels from far to
 * near. */
typedef struct {
    uint16_t *words;
    size_t length, capacity;
} GroupList;

enum { GROUP_HEAD = 3 };

typedef struct {
    int size, row, column;
    const uint16_t *pixels;
} Group;

/* A stretch of a list. */
typedef struct {
    const uint16_t *at, *end;
} GroupSpan;

static inline GroupSpan groups_all(const GroupList *list)
{
    return (GroupSpan){list->words, list->words ? list->words + list->length : NULL};
}

static inline Group group_at(const uint16_t *words)
{
    return (Group){words[0], words[1], words[2], words + GROUP_HEAD};
}

static inline bool groups_next(GroupSpan *span, Group *group)
{
    if (span->at == span->end)
        return false;
    *group = group_at(span->at);
    span->at += GROUP_HEAD + group->size;
    return true;
}

/* One row warped to one target. */
typedef struct {
    int width;
    int16_t *column;  /* for each pixel, where it lands; `width` if nowhere in the picture */
    int16_t *winner;  /* for each column, the nearest pixel that lands on it, or -1 */
    int16_t *behind;  /* for each pixel and for -1, the next farther one on its column, or -1 */
    int16_t *crowded; /* working memory of groups_append() */
} Occlusion;

Occlusion occlusion_new(int width);
void occlusion_free(Occlusion *occlusion);
void occlusion_find(Occlusion *occlusion, const Geometry *geometry, const Target *target,
                    const uint16_t *depth);

static inline bool occlusion_is_visible(const Occlusion *occlusion, int x)
{
    return occlusion->winner[occlusion->column[x]] == x;
}

/* Appends the row's groups, by rising column. */
void groups_append(GroupList *list, const Occlusion *occlusion, int row);
/* The first of these groups' pixels that does not land where its group says, or -1. */
int groups_find_misfit(GroupSpan groups, const Geometry *geometry, const Target *target,
                       const uint16_t *depth);

/* The groups of a frame for one target, with an index by row. */
typedef struct {
    GroupList list;
    size_t *row_start;
    size_t row_capacity;
    int rows, columns; /* one more than the largest that any group names */
} FrameGroups;

/* Orders the list by row and builds the index. */
void frame_groups_index(FrameGroups *groups);
GroupSpan frame_groups_row(const FrameGroups *groups, int row);
void frame_groups_free(FrameGroups *groups);
