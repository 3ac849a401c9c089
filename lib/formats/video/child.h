/* dcat as a child process. It alone loads the codec libraries, which would slow every command. */
#pragma once

#include <sys/types.h>

#include "base/output.h"
#include "formats/video/request.h"

/* Each line that the child says begins with one of these, and is otherwise ready to be shown. */
#define CHILD_WARNING "W "
#define CHILD_ERROR "E "

/* Starts zeroed. */
typedef struct {
    pid_t process;
    int said;      /* a file, which is its standard error */
    off_t relayed; /* bytes of that */
    const char *name;
} Child;

/* From now on, the dcat beside this program is preferred to the one in PATH. */
void child_look_beside(const char *argv0);
/* Starts dcat on these two descriptors. The request's name must outlive the child. */
bool child_start(Child *child, const Request *request, int in, int out);
/* The same, for a dcat that writes the file `name` from what is sent to the returned output. A
 * single file is one of this command's outputs, and so appears with the others. */
Output *child_start_writer(Child *child, const Request *request);
/* Closes that output and waits, if there is a child. Where the pipe breaks, this tells why. */
bool child_finish_writer(Child *child, Output *output);
/* Passes on its warnings so far. */
void child_relay(Child *child);
/* Waits for it, once its pipe has been closed. If it has failed, its error becomes ours. */
bool child_wait(Child *child);
/* Ends it if it still runs. */
void child_stop(Child *child);
