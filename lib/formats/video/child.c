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

bool gateway_start(Gateway *gateway, const char *name, const char *const *arguments, int in,
                   int out)
{
    char *words[16] = {find_dcat()};
    for (int i = 0; arguments[i]; i++)
        words[i + 1] = copy_string(arguments[i]);
    *gateway = (Gateway){.said = memfd_create("said", MFD_CLOEXEC), .name = name};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    const int descriptors[] = {in, out, gateway->said};
    for (int i = 0; i < COUNT(descriptors); i++)
        posix_spawn_file_actions_adddup2(&actions, descriptors[i], i);
    const int failure = posix_spawnp(&gateway->child, words[0], &actions, NULL, words, environ);
    posix_spawn_file_actions_destroy(&actions);
    for (int i = 0; words[i]; i++)
        free(words[i]);
    if (failure)
        gateway->child = 0;
    return !failure || fail("%s: needs dcat, which cannot be started: %s", name, strerror(failure));
}

Output *gateway_start_writer(Gateway *gateway, const char *path, const char *const *arguments)
{
    int ends[2];
    const Output *file = is_numbered_output(path) ? NULL : output_open(path, NULL);
    if ((!file && !is_numbered_output(path)) ||
        (pipe2(ends, O_CLOEXEC) != 0 && !fail("%s: cannot make a pipe: %s", path, strerror(errno))))
        return NULL;
    const bool ok =
        gateway_start(gateway, path, arguments, ends[0], file ? output_descriptor(file) : ends[0]);
    close(ends[0]);
    signal(SIGPIPE, SIG_IGN); /* or its failure would end this command without a word */
    return ok ? output_adopt(ends[1], path) : NULL;
}

/* Returns whether it has stored an error. */
static bool relay(Gateway *gateway, bool failed)
{
    char text[8192] = "";
    const ssize_t got = pread(gateway->said, text, sizeof text - 1, gateway->relayed);
    bool stored = false;
    for (char *line = text, *end; got > 0 && (end = strchr(line, '\n')); line = end + 1) {
        static const char program[] = "dcat: ", warning[] = "warning: ", piped[] = "standard input";
        const bool warns = !strncmp(line, program, strlen(program)) &&
                           !strncmp(line + strlen(program), warning, strlen(warning));
        if (!warns && !failed)
            break;
        gateway->relayed += end + 1 - line;
        *end = '\0';
        line +=
            strncmp(line, program, strlen(program)) ? 0 : strlen(program) + warns * strlen(warning);
        const size_t renamed = strncmp(line, piped, strlen(piped)) ? 0 : strlen(piped);
        if (warns)
            warn("%s%s", renamed ? gateway->name : "", line + renamed);
        else if (!stored)
            error_set(ERROR_INPUT, "%s%s", renamed ? gateway->name : "", line + renamed);
        stored |= !warns;
    }
    return stored;
}

void gateway_relay(Gateway *gateway)
{
    if (gateway->child)
        relay(gateway, false);
}

static int reap(Gateway *gateway)
{
    int status = -1; /* a child whose end cannot be seen has failed */
    while (waitpid(gateway->child, &status, 0) < 0 && errno == EINTR)
        continue;
    gateway->child = 0;
    return status;
}

bool gateway_wait(Gateway *gateway)
{
    if (!gateway->child)
        return true;
    const int status = reap(gateway);
    if (!relay(gateway, status != 0) && status)
        error_set(ERROR_INPUT, "%s: dcat has died on it", gateway->name);
    close(gateway->said);
    return !status;
}

bool gateway_finish_writer(Gateway *gateway, Output *output)
{
    if (gateway->child)
        output_close(output);
    return gateway_wait(gateway);
}

void gateway_stop(Gateway *gateway)
{
    if (!gateway->child)
        return;
    kill(gateway->child, SIGTERM);
    reap(gateway);
    close(gateway->said);
}
