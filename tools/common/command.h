/* What every command does alike: main(), flags, messages, signals, and the exit status. That is 0
 * for success, 1 for bad input or I/O, and 2 for wrong usage. */
#pragma once

#include <stdint.h>

#include "common/options.h"

enum { MOST_TABLES = 12 };

typedef struct {
    char **operands;
    int count;
    const char *output; /* the value of -o; "-" without one */
} CommandLine;

typedef struct {
    const char *name;
    const char *usage; /* after the name */
    const char *summary;
    const Option *options[MOST_TABLES];
    const char *main_flags; /* as for options_print(), or NULL */
    int least_operands, most_operands;
    bool (*run)(const CommandLine *line);
} Command;

/* Each program defines this. */
extern const Command command;

/* From now on, messages go to another command, as child.h describes. */
void command_answers_parent(void);
/* Tells of something that the command has worked out. */
void command_note(const char *format, ...) PRINTF_LIKE(1);
/* The same, for a line of any length. */
void command_say(const char *text);
/* Shown on a terminal, once a run has taken a while. `total` is 0 if it is not known. */
void command_progress(const char *unit, int64_t done, int64_t total);
