#include "base/output.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <libgen.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/input.h"
#include "base/limits.h"
#include "base/number.h"
#include "base/system.h"

struct Output {
    const char *name, *failure_mark;
    int fd;
    bool begun;
    bool updates;               /* it may replace an input */
    char destination[PATH_MAX]; /* empty when the bytes go straight to their reader */
    char temporary[PATH_MAX + 64];
    volatile sig_atomic_t temporary_exists;
};

static Output outputs[6 * MAX_SOURCES]; /* more than any command writes */
static int output_count;

static bool cannot_write(const Output *output)
{
    error_set(errno == EPIPE ? ERROR_CLOSED_PIPE : ERROR_SYSTEM, "%s: cannot write: %s",
              output->name, strerror(errno));
    return false;
}

/* The absolute name of the file that `path` leads to, which need not exist yet. */
static bool resolve(const char *path, char *resolved, int links_left)
{
    char head[PATH_MAX], tail[PATH_MAX], folder[PATH_MAX], link[PATH_MAX], next[2 * PATH_MAX];
    errno = *path ? ENAMETOOLONG : ENOENT;
    if (!*path || snprintf(head, PATH_MAX, "%s", path) >= PATH_MAX)
        return false;
    memcpy(tail, head, PATH_MAX);
    if (!realpath(dirname(head), folder))
        return false;
    const ssize_t length = readlink(path, link, PATH_MAX - 1);
    errno = length < 0 ? ENAMETOOLONG : ELOOP;
    if (length < 0)
        return snprintf(resolved, PATH_MAX, "%s/%s", folder, basename(tail)) < PATH_MAX;
    link[length] = '\0';
    snprintf(next, sizeof next, "%s/%s", *link == '/' ? "" : folder, link);
    return links_left > 0 && resolve(next, resolved, links_left - 1);
}

/* A file without a name vanishes even when the process is killed. Where the file system has no
 * such files, the signal handlers remove a named one. */
static bool open_temporary(Output *output)
{
    char copy[PATH_MAX];
    memcpy(copy, output->destination, PATH_MAX);
    const char *folder = dirname(copy);
    snprintf(output->temporary, sizeof output->temporary, "%s/.depthopt-%ld-%" PRIxPTR, folder,
             (long)getpid(), (uintptr_t)output);
    output->fd = system_unnamed_file(folder);
    if (output->fd < 0) {
        output->fd = open(output->temporary, O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, 0666);
        output->temporary_exists = output->fd >= 0;
    }
    return output->fd >= 0;
}

/* The open descriptor that a name such as /dev/fd/3 stands for, or -1. */
static int descriptor_named(const char *path)
{
    static const char *const folders[] = {"/dev/fd/", "/proc/self/fd/"};
    int number;
    for (int i = 0; i < COUNT(folders); i++)
        if (!strncmp(path, folders[i], strlen(folders[i])) &&
            parse_int(path + strlen(folders[i]), &number))
            return number;
    return !strcmp(path, "/dev/stdout")   ? STDOUT_FILENO
           : !strcmp(path, "/dev/stderr") ? STDERR_FILENO
                                          : -1;
}

static bool spares_inputs(const Output *output, const char *path)
{
    struct stat file;
    return output->updates || stat(path, &file) != 0 || !input_was_opened(&file) ||
           fail("%s: is an input, which this output would destroy; choose another name",
                output->name);
}

static bool open_file(Output *output, const char *path, const char *updated)
{
    struct stat file, other;
    const bool exists = stat(path, &file) == 0;
    const int descriptor = descriptor_named(path);
    if (descriptor >= 0 || (exists && !S_ISREG(file.st_mode))) {
        output->fd = descriptor >= 0 ? dup(descriptor) : open(path, O_WRONLY | O_CLOEXEC);
        return output->fd >= 0 || cannot_write(output);
    }
    output->updates = exists && updated && stat(updated, &other) == 0 && same_file(&file, &other);
    if (!spares_inputs(output, path))
        return false;
    if ((exists && access(path, W_OK) != 0) || !resolve(path, output->destination, 16))
        return cannot_write(output);
    if (!open_temporary(output))
        return cannot_write(output);
    if (exists) /* best effort: some file systems keep no modes */
        (void)fchmod(output->fd, file.st_mode & 0777);
    return true;
}

static bool open_standard_output(Output *output)
{
    for (const Output *earlier = outputs; earlier < output; earlier++)
        if (earlier->fd == STDOUT_FILENO)
            return fail_usage("two outputs go to standard output; name a file for one of them");
    struct stat file;
    if (fstat(STDOUT_FILENO, &file) == 0 && S_ISREG(file.st_mode) && input_was_opened(&file))
        return fail("standard output: is also an input; give -o");
    output->name = "standard output";
    output->fd = STDOUT_FILENO;
    return true;
}

static bool is_named_once(const Output *output)
{
    for (const Output *earlier = outputs; *output->destination && earlier < output; earlier++)
        if (!strcmp(earlier->destination, output->destination))
            return fail_usage("%s is named for two outputs", output->name);
    return true;
}

Output *output_open(const char *path, const char *updated)
{
    Output *output = output_adopt(-1, path);
    if (!output)
        return NULL;
    const bool ok = strcmp(path, "-") == 0
                        ? open_standard_output(output)
                        : open_file(output, path, updated) && is_named_once(output);
    if (ok)
        system_widen_pipe(output->fd);
    return ok ? output : NULL;
}

Output *output_adopt(int fd, const char *name)
{
    if (output_count == COUNT(outputs)) {
        error_set(ERROR_USAGE, "%s: more than %d outputs", name, COUNT(outputs));
        return NULL;
    }
    outputs[output_count] = (Output){.name = name, .fd = fd};
    system_widen_pipe(fd);
    return &outputs[output_count++];
}

void output_close(Output *output)
{
    close(output->fd);
    output->fd = -1;
}

int output_descriptor(const Output *output)
{
    return output->fd;
}

bool output_write(Output *output, const void *bytes, size_t count)
{
    output->begun = true;
    for (size_t done = 0; done < count;) {
        const ssize_t wrote = write(output->fd, (const char *)bytes + done, count - done);
        if (wrote < 0 && errno != EINTR)
            return cannot_write(output);
        done += wrote > 0 ? (size_t)wrote : 0;
    }
    return true;
}

bool output_whole(const char *path, const void *bytes, size_t count)
{
    Output *output = output_open(path, NULL);
    return output && output_write(output, bytes, count);
}

const char *output_name(const Output *output)
{
    return output->name;
}

bool output_is_terminal(const Output *output)
{
    return isatty(output->fd);
}

void output_set_failure_mark(Output *output, const char *mark)
{
    output->failure_mark = mark;
}

int64_t output_position(const Output *output)
{
    struct stat file;
    return fstat(output->fd, &file) == 0 && S_ISREG(file.st_mode) &&
                   !(fcntl(output->fd, F_GETFL) & O_APPEND)
               ? lseek(output->fd, 0, SEEK_CUR)
               : -1;
}

bool output_rewrite(Output *output, int64_t at, const Buffer *buffer)
{
    return pwrite(output->fd, buffer->text, buffer->length, at) == (ssize_t)buffer->length ||
           cannot_write(output);
}

void output_cut(Output *output, int64_t at)
{
    if (ftruncate(output->fd, at) == 0)
        lseek(output->fd, at, SEEK_SET);
}

static bool name_temporary(Output *output)
{
    if (!*output->destination || output->temporary_exists)
        return true;
    output->temporary_exists = true;
    return system_name_file(output->fd, output->temporary) || cannot_write(output);
}

static bool put_in_place(Output *output)
{
    if (*output->destination && rename(output->temporary, output->destination) != 0)
        return cannot_write(output);
    output->temporary_exists = false;
    *output->destination = '\0';
    return true;
}

bool output_publish(Output *output)
{
    return name_temporary(output) && put_in_place(output);
}

static bool finish(Output *output)
{
    if (!name_temporary(output))
        return false;
    const int fd = output->fd;
    output->fd = -1;
    return fd < 0 || close(fd) == 0 || cannot_write(output);
}

static void discard(void *object)
{
    Output *output = object;
    if (output->temporary_exists)
        unlink(output->temporary);
    if (output->fd >= 0)
        close(output->fd);
    free(output);
}

Output *output_open_in_scope(const char *path)
{
    const char *name = copy_string(path);
    Output *output = allocate(1, sizeof *output);
    *output = (Output){.name = name, .fd = -1};
    scope_drop(output);
    scope_hold(output, discard);
    return open_file(output, path, NULL) ? output : NULL;
}

bool output_commit(Output *output)
{
    return finish(output) && put_in_place(output);
}

/* An input may have been opened after an output. */
bool outputs_commit(void)
{
    for (int i = 0; i < output_count; i++)
        if (!spares_inputs(&outputs[i], outputs[i].destination) || !finish(&outputs[i]))
            return false;
    for (int i = 0; i < output_count; i++)
        if (!put_in_place(&outputs[i]))
            return false;
    output_count = 0;
    return true;
}

static void mark_failure(const Output *output, bool may_wait)
{
    struct stat file;
    struct pollfd reader = {output->fd, POLLOUT, 0};
    if (output->begun && output->failure_mark && fstat(output->fd, &file) == 0 &&
        (S_ISFIFO(file.st_mode) || S_ISSOCK(file.st_mode)) &&
        (may_wait || poll(&reader, 1, 100) > 0) &&
        write(output->fd, output->failure_mark, strlen(output->failure_mark)) < 0)
        errno = 0; /* the reader has gone, and needs no telling */
}

void outputs_abandon(bool may_wait)
{
    for (const Output *output = outputs; output < outputs + output_count; output++)
        if (output->temporary_exists)
            unlink(output->temporary);
    for (const Output *output = outputs; output < outputs + output_count; output++)
        mark_failure(output, may_wait);
    output_count = 0;
}
