/* The source views of a command by their names, however the command line gave those. */
#pragma once

#include "common/geometry_flags.h"

extern const Option source_list_options[]; /* --sources */
/* Its value, or NULL. */
const char *sources_flag(void);

/* Any may be NULL. */
typedef struct {
    const char *view; /* in the camera file; the settings' own if NULL */
    const char *plan; /* a file, in place of cameras */
    const char *htm;  /* the other coded view, to round as HTM does */
    const char *depth, *texture;
    const char *decoded, *received; /* those two as the receiver has them */
} SourceNames;

/* Starts zeroed. */
typedef struct {
    int count;
    SourceNames names[MAX_SOURCES];
    char *texts[8 * MAX_SOURCES]; /* that it owns */
    int text_count;
} SourceList;

/* Adds a source for each of these views, which have commas between them. In the names of its files,
 * a view stands for each {view}. */
bool source_list_expand(SourceList *list, const char *views, SourceNames patterns);
/* Such a name, which the list owns. NULL stays so. */
const char *source_list_name(SourceList *list, const char *pattern, const char *view);
/* Fails if several sources would share the name. `what` says whose it is. */
bool check_view_mark(const SourceList *list, const char *pattern, const char *what);
void source_list_free(SourceList *list);
