/* What every command does alike: flags, messages, signals, and the exit status. */
#pragma once

#include <stdint.h>

#include "common/options.h"

typedef struct {
    const char *name;
    const char *usage; /* after the name */
    const char *summary;
    const Option *const *options;
    int least_operands, most_operands;
    bool (*run)(char **operands, int count);
} Command;

/* The value of -o; "-" without one. */
extern const char *output_path;

/* Returns 0 for success, 1 for bad input or I/O, 2 for wrong usage. */
int command_main(const Command *command, char **argv);
/* Tells of something that the command has worked out. */
void command_note(const char *format, ...) PRINTF_LIKE(1);
/* Shown on a terminal, once a run has taken a while. `total` is 0 if it is not known. */
void command_progress(int64_t done, int64_t total);
