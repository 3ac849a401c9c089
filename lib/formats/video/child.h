/* dcat as a child process. It alone loads the codec libraries, which would slow every command. */
#pragma once

#include <sys/types.h>

#include "base/output.h"

/* Starts zeroed. */
typedef struct {
    pid_t child;
    int said;      /* a file in memory, which is its standard error */
    off_t relayed; /* bytes of that */
    const char *name;
} Child;

/* Starts dcat with these arguments, which end with NULL, on these two descriptors. What it says of
 * "standard input" is passed on as being about `name`. */
bool child_start(Child *child, const char *name, const char *const *arguments, int in, int out);
/* The same, for a dcat that writes `path` from what is sent to the returned output. A single file
 * is one of this command's outputs, and so appears with the others. */
Output *child_start_writer(Child *child, const char *path, const char *const *arguments);
/* Closes that output and waits, if there is a child. Where the pipe breaks, this tells why. */
bool child_finish_writer(Child *child, Output *output);
/* Passes on its warnings so far. */
void child_relay(Child *child);
/* Waits for it, once its pipe has been closed. If it has failed, its error becomes ours. */
bool child_wait(Child *child);
/* Ends it if it still runs. */
void child_stop(Child *child);
