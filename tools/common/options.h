/* Command-line flags from tables, which also give the --help text. Flags cannot be abbreviated,
 * so a new one never breaks a script. */
#pragma once

#include <stdio.h>

#include "base/memory.h"

/* Exactly one of the pointers is set. A table ends with an entry without a name. */
typedef struct {
    const char *name;  /* such as "--target" */
    const char *value; /* its placeholder; for a choice, the words with "|" between them */
    const char *help;  /* NULL for a flag that only our own commands give */
    bool *flag;
    const char **text;
    Buffer *list; /* words with commas between them; a flag that is repeated adds to it */
    int *choice;  /* the index of the word */
    int *integer;
    double *real;
    double *distance; /* a real, or "inf" */
    double low, high; /* for an integer or a real */
} Option;

/* An entry that only names, in --help, the task of the flags after it. */
#define HEADING(title)                                                                             \
    {                                                                                              \
        "", NULL, title, .flag = NULL                                                              \
    }

/* `tables` ends with NULL. Moves the operands to the front of `words` and counts them. */
bool options_parse(const Option *const *tables, char **words, int *count);
/* Warns of each of these flags, with blanks between them, that was given: "FLAG has no effect
 * WHEN". */
void options_warn_unused(const char *names, const char *when);
/* Whether any flag was given but these, each of which has a blank before and after it. */
bool options_given_besides(const char *names);
/* The flags in `first`, listed as for options_given_besides(), lead under a heading of their own.
 * It may be NULL. */
void options_print(const Option *const *tables, const char *first, FILE *stream);
