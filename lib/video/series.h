/* Numbered pictures: a pattern such as depth-%03d.png, or a folder. */
#pragma once

#include "base/memory.h"

typedef struct {
    char **paths;
    size_t count, capacity;
} Series;

/* Whether the last part of the name has a %d, with or without a width. */
bool is_pattern(const char *path);
/* A file that has the very name comes before a pattern. */
bool is_series(const char *path);
/* The pictures in their order. Free it even on failure. */
bool series_list(const char *path, Series *series);
void series_add(Series *series, char *path);
void series_free(Series *series);
/* The name of one picture of a pattern, for the caller to free. */
char *pattern_name(const char *pattern, long number);
