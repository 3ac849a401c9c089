#include "formats/video/child.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/scratch_file.h"
#include "base/system.h"
#include "formats/video/series.h"

extern char **environ; /* NOLINT(readability-redundant-declaration): only some systems declare it */

static char program[PATH_MAX] = "dcat";

void child_look_beside(const char *argv0)
{
    char *self = system_program_path(argv0), path[PATH_MAX];
    if (self && snprintf(path, sizeof path, "%s/dcat", dirname(self)) < PATH_MAX &&
        access(path, X_OK) == 0)
        memcpy(program, path, sizeof path);
    free(self);
}

/* They become the child's from 0 on. Any of them may have such a number now, so they go by way of
 * copies with higher ones. Returns an errno. */
static int spawn(pid_t *process, char *const *words, const int *descriptors, int count)
{
    int copies[ORIGIN_DESCRIPTOR + 1], failure = 0;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int i = 0; i < count; i++) {
        copies[i] = fcntl(descriptors[i], F_DUPFD_CLOEXEC, count);
        failure = failure         ? failure
                  : copies[i] < 0 ? errno
                                  : posix_spawn_file_actions_adddup2(&actions, copies[i], i);
    }
    failure = failure ? failure : posix_spawnp(process, *words, &actions, NULL, words, environ);
    posix_spawn_file_actions_destroy(&actions);
    for (int i = 0; i < count; i++)
        close(copies[i]);
    return failure;
}

bool child_start(Child *child, const Request *request, int in, int out)
{
    ScratchFile said = {.descriptor = system_memory_file()};
    if (said.descriptor < 0 && !scratch_file_open(&said))
        return false;
    *child = (Child){.said = said.descriptor, .name = request->name};
    Request sent = *request;
    const Input *origin = request->writing.origin;
    sent.has_origin = origin;
    char flag[] = "--request", *words[2 + MOST_REQUEST_WORDS + 1] = {program, flag};
    const int count = request_to_words(&sent, words + 2);
    const int failure =
        spawn(&child->process, words, (int[]){in, out, child->said, origin ? origin->fd : -1},
              ORIGIN_DESCRIPTOR + sent.has_origin);
    for (int i = 0; i < count; i++)
        free(words[2 + i]);
    if (failure) {
        child->process = 0;
        close(child->said);
    }
    return !failure ||
           fail("%s: needs dcat, which cannot be started: %s", child->name, strerror(failure));
}

Output *child_start_writer(Child *child, const Request *request)
{
    const char *path = request->name;
    int ends[2];
    const Output *file = is_numbered_output(path) ? NULL : output_open(path, NULL);
    if ((!file && !is_numbered_output(path)) ||
        (!system_pipe(ends) && !fail("%s: cannot make a pipe: %s", path, strerror(errno))))
        return NULL;
    const bool ok = child_start(child, request, ends[0], file ? output_descriptor(file) : ends[0]);
    close(ends[0]);
    signal(SIGPIPE, SIG_IGN); /* or its failure would end this command without a word */
    return ok ? output_adopt(ends[1], path) : NULL;
}

/* Returns whether it has stored an error. A crash may leave lines of another kind. */
static bool relay(Child *child, bool failed)
{
    char text[8192] = "";
    const ssize_t got = pread(child->said, text, sizeof text - 1, child->relayed);
    bool stored = false;
    for (char *line = text, *end; got > 0 && (end = strchr(line, '\n')); line = end + 1) {
        const bool warns = !strncmp(line, CHILD_WARNING, strlen(CHILD_WARNING));
        if (!warns && !failed)
            break;
        child->relayed += end + 1 - line;
        *end = '\0';
        if (warns)
            warn("%s", line + strlen(CHILD_WARNING));
        else if (!stored)
            error_set(
                ERROR_INPUT, "%s",
                line + (strncmp(line, CHILD_ERROR, strlen(CHILD_ERROR)) ? 0 : strlen(CHILD_ERROR)));
        stored |= !warns;
    }
    return stored;
}

void child_relay(Child *child)
{
    if (child->process)
        relay(child, false);
}

static int reap(Child *child)
{
    int status = -1; /* a child whose end cannot be seen has failed */
    while (waitpid(child->process, &status, 0) < 0 && errno == EINTR)
        continue;
    child->process = 0;
    return status;
}

bool child_wait(Child *child)
{
    if (!child->process)
        return true;
    const int status = reap(child);
    if (!relay(child, status != 0) && status)
        error_set(ERROR_INPUT, "%s: dcat has died on it", child->name);
    close(child->said);
    return !status;
}

bool child_finish_writer(Child *child, Output *output)
{
    if (child->process)
        output_close(output);
    return child_wait(child);
}

void child_stop(Child *child)
{
    if (!child->process)
        return;
    kill(child->process, SIGTERM);
    reap(child);
    close(child->said);
}
