/* Numbered pictures: a pattern such as depth-%03d.png, or a folder. */
#pragma once

#include "base/times.h"

typedef struct {
    char **paths;
    size_t count, capacity;
} Series;

/* Whether the last part of the name has a %d, with or without a width. */
bool is_pattern(const char *path);
/* The same for an output, of which only pictures are numbered. */
bool is_numbered_output(const char *path);
/* A file that has the very name comes before a pattern. */
bool is_series(const char *path);
/* The pictures in their order. Free it even on failure. */
bool series_list(const char *path, Series *series);
/* Adds the time of each picture, if all their names are time stamps. */
void series_times(char *const *paths, size_t count, Times *times);
/* The same for a series by its name. */
bool series_read_times(const char *path, Times *times);
void series_free(Series *series);
/* The name of one picture of a pattern, for the caller to free. */
char *pattern_name(const char *pattern, long number);
