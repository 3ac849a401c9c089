/* A small text file in memory: its lines without comments, outer blanks and empty ones. */
#pragma once

#include "formats/text/text.h"

typedef struct {
    char *text;
    long number;
} Line;

typedef struct {
    const char *name; /* the text's, for as long as that is open */
    Line *list;
    size_t count, capacity;
} Lines;

/* Free the lines even on failure. */
bool lines_read(Text *text, Lines *lines);
void lines_free(Lines *lines);

/* Puts the file and the line before the stored error. */
static inline bool fail_in(const Lines *lines, const Line *line)
{
    return fail_at("%s: line %ld", lines->name, line->number);
}
