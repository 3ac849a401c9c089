#include "formats/video/child.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "formats/video/series.h"

/* The one beside this command, or else the one in PATH. */
static char *find_dcat(void)
{
    char self[PATH_MAX] = "";
    Buffer path = {0};
    if (readlink("/proc/self/exe", self, sizeof self - 1) > 0)
        buffer_printf(&path, "%s/dcat", dirname(self));
    if (path.text && access(path.text, X_OK) == 0)
        return path.text;
    buffer_free(&path);
    return copy_string("dcat");
}

bool child_start(Child *child, const char *name, const char *const *arguments, int in, int out)
{
    char *words[16] = {find_dcat()};
    for (int i = 0; arguments[i]; i++)
        words[i + 1] = copy_string(arguments[i]);
    *child = (Child){.said = memfd_create("said", MFD_CLOEXEC), .name = name};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    const int descriptors[] = {in, out, child->said};
    for (int i = 0; i < COUNT(descriptors); i++)
        posix_spawn_file_actions_adddup2(&actions, descriptors[i], i);
    const int failure = posix_spawnp(&child->child, words[0], &actions, NULL, words, environ);
    posix_spawn_file_actions_destroy(&actions);
    for (int i = 0; words[i]; i++)
        free(words[i]);
    if (failure)
        child->child = 0;
    return !failure || fail("%s: needs dcat, which cannot be started: %s", name, strerror(failure));
}

Output *child_start_writer(Child *child, const char *path, const char *const *arguments)
{
    int ends[2];
    const Output *file = is_numbered_output(path) ? NULL : output_open(path, NULL);
    if ((!file && !is_numbered_output(path)) ||
        (pipe2(ends, O_CLOEXEC) != 0 && !fail("%s: cannot make a pipe: %s", path, strerror(errno))))
        return NULL;
    const bool ok =
        child_start(child, path, arguments, ends[0], file ? output_descriptor(file) : ends[0]);
    close(ends[0]);
    signal(SIGPIPE, SIG_IGN); /* or its failure would end this command without a word */
    return ok ? output_adopt(ends[1], path) : NULL;
}

/* Returns whether it has stored an error. */
static bool relay(Child *child, bool failed)
{
    char text[8192] = "";
    const ssize_t got = pread(child->said, text, sizeof text - 1, child->relayed);
    bool stored = false;
    for (char *line = text, *end; got > 0 && (end = strchr(line, '\n')); line = end + 1) {
        static const char program[] = "dcat: ", warning[] = "warning: ", piped[] = "standard input";
        const bool warns = !strncmp(line, program, strlen(program)) &&
                           !strncmp(line + strlen(program), warning, strlen(warning));
        if (!warns && !failed)
            break;
        child->relayed += end + 1 - line;
        *end = '\0';
        line +=
            strncmp(line, program, strlen(program)) ? 0 : strlen(program) + warns * strlen(warning);
        const size_t renamed = strncmp(line, piped, strlen(piped)) ? 0 : strlen(piped);
        if (warns)
            warn("%s%s", renamed ? child->name : "", line + renamed);
        else if (!stored)
            error_set(ERROR_INPUT, "%s%s", renamed ? child->name : "", line + renamed);
        stored |= !warns;
    }
    return stored;
}

void child_relay(Child *child)
{
    if (child->child)
        relay(child, false);
}

static int reap(Child *child)
{
    int status = -1; /* a child whose end cannot be seen has failed */
    while (waitpid(child->child, &status, 0) < 0 && errno == EINTR)
        continue;
    child->child = 0;
    return status;
}

bool child_wait(Child *child)
{
    if (!child->child)
        return true;
    const int status = reap(child);
    if (!relay(child, status != 0) && status)
        error_set(ERROR_INPUT, "%s: dcat has died on it", child->name);
    close(child->said);
    return !status;
}

bool child_finish_writer(Child *child, Output *output)
{
    if (child->child)
        output_close(output);
    return child_wait(child);
}

void child_stop(Child *child)
{
    if (!child->child)
        return;
    kill(child->child, SIGTERM);
    reap(child);
    close(child->said);
}
