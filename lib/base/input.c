#include "base/input.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/scratch_file.h"
#include "base/system.h"

static struct {
    dev_t device;
    ino_t inode;
} * opened;
static size_t opened_count, opened_capacity;

static void note_opened(const struct stat *file)
{
    opened = reserve(opened, &opened_capacity, opened_count + 1, sizeof *opened);
    opened[opened_count].device = file->st_dev;
    opened[opened_count++].inode = file->st_ino;
}

void input_protect(const char *path)
{
    struct stat file;
    if (stat(path, &file) == 0)
        note_opened(&file);
}

static int open_standard_input(void)
{
    static bool taken;
    if (taken) {
        error_set(ERROR_USAGE,
                  "standard input can serve only one input; name a file for the other");
        return -1;
    }
    taken = true;
    if (!isatty(STDIN_FILENO))
        return STDIN_FILENO;
    error_set(ERROR_USAGE, "standard input is a terminal; name a file or pipe one in");
    return -1;
}

bool standard_input_has_bytes(void)
{
    int count = 0;
    return !isatty(STDIN_FILENO) && poll(&(struct pollfd){STDIN_FILENO, POLLIN, 0}, 1, -1) > 0 &&
           ioctl(STDIN_FILENO, FIONREAD, &count) == 0 && count > 0;
}

Input *input_open(const char *path)
{
    const bool standard = strcmp(path, "-") == 0;
    const char *name = standard ? "standard input" : path;
    const int fd = standard ? open_standard_input() : open(path, O_RDONLY | O_CLOEXEC);
    struct stat file;
    if (fd < 0 && standard)
        return NULL;
    if (fd < 0 || fstat(fd, &file) != 0) {
        error_set(ERROR_INPUT, "%s: cannot open: %s", name, strerror(errno));
        return NULL;
    }
    note_opened(&file);
    return input_adopt(fd, name);
}

Input *input_adopt(int fd, const char *name)
{
    struct stat file;
    system_widen_pipe(fd);
    Input *input = allocate(1, sizeof *input);
    input->name = copy_string(name);
    input->fd = fd;
    const off_t at = fstat(fd, &file) == 0 && S_ISREG(file.st_mode) ? lseek(fd, 0, SEEK_CUR) : -1;
    input->unread = at >= 0 && at < file.st_size ? file.st_size - at : -1;
    input->offset = at;
    return input;
}

void input_rename(Input *input, const char *name)
{
    release(input->name);
    input->name = copy_string(name);
}

void input_remember(Input *input)
{
    input->remembers = !input_is_file(input);
    if (input->remembers)
        buffer_add(&input->past, (char *)input->buffer + input->start, input_buffered(input));
}

void input_forget(Input *input)
{
    input->remembers = false;
    buffer_free(&input->past);
}

bool input_spool(Input *input)
{
    ScratchFile file;
    if (input_is_file(input))
        return true;
    if (!scratch_file_open(&file))
        return false;
    const int64_t at = input->remembers ? (int64_t)(input->past.length - input_buffered(input)) : 0;
    bool ok = scratch_file_write(&file, 0, (uint8_t *)input->past.text, (size_t)at);
    input_forget(input);
    int64_t size = at;
    while (ok && (ok = input_fill(input, 1)) && input_buffered(input)) {
        ok = scratch_file_write(&file, size, input->buffer + input->start, input_buffered(input));
        size += (int64_t)input_buffered(input);
        input->start = input->end;
    }
    close(input->fd);
    input->fd = file.descriptor;
    return ok && input_seek(input, at);
}

int64_t input_tell(const Input *input)
{
    return input->offset - (int64_t)input_buffered(input);
}

bool input_seek(Input *input, int64_t at)
{
    struct stat file;
    if (fstat(input->fd, &file) != 0)
        return fail_system("%s: cannot seek: %s", input->name, strerror(errno));
    input->offset = at;
    input->unread = at < file.st_size ? file.st_size - at : 0;
    input->start = input->end = 0;
    input->ended = false;
    return true;
}

bool input_skip(Input *input, int64_t count, int64_t *skipped)
{
    const int64_t buffered = (int64_t)input_buffered(input);
    if (input_is_file(input) && count > buffered) {
        *skipped = count < buffered + input->unread ? count : buffered + input->unread;
        return input_seek(input, input_tell(input) + *skipped);
    }
    for (*skipped = 0; *skipped < count;) {
        if (!input_fill(input, 1))
            return false;
        const int64_t ready = (int64_t)input_buffered(input),
                      step = ready < count - *skipped ? ready : count - *skipped;
        if (!step)
            break;
        input->start += (size_t)step;
        *skipped += step;
    }
    return true;
}

static void unmap(Input *input)
{
    if (input->map)
        munmap(input->map, input->map_size);
    input->map = NULL;
}

void input_close(Input *input)
{
    if (!input)
        return;
    unmap(input);
    input_forget(input);
    close(input->fd);
    release(input->name);
    release(input);
}

static bool read_some(Input *input, uint8_t *to, size_t room, size_t *total)
{
    ssize_t got;
    do
        got = input_is_file(input) ? pread(input->fd, to, room, input->offset)
                                   : read(input->fd, to, room);
    while (got < 0 && errno == EINTR);
    if (got < 0)
        return fail_system("%s: cannot read: %s", input->name, strerror(errno));
    if (input_is_file(input))
        input->unread = got < input->unread ? input->unread - got : 0;
    if (input->remembers)
        buffer_add(&input->past, (char *)to, (size_t)got);
    input->offset += got;
    input->ended = got == 0;
    *total += (size_t)got;
    return true;
}

bool input_fill(Input *input, size_t count)
{
    if (input_buffered(input) >= count)
        return true;
    memmove(input->buffer, input->buffer + input->start, input_buffered(input));
    input->end -= input->start;
    input->start = 0;
    while (input->end < count && !input->ended)
        if (!read_some(input, input->buffer + input->end, INPUT_BUFFER - input->end, &input->end))
            return false;
    return true;
}

bool input_read(Input *input, void *to, size_t count, size_t *got)
{
    *got = count < input_buffered(input) ? count : input_buffered(input);
    memcpy(to, input->buffer + input->start, *got);
    input->start += *got;
    while (*got < count && !input->ended)
        if (!read_some(input, (uint8_t *)to + *got, count - *got, got))
            return false;
    return true;
}

uint8_t *input_map(Input *input, size_t count)
{
    unmap(input);
    const off_t ahead = (off_t)count - (off_t)input_buffered(input);
    if (ahead <= INPUT_BUFFER || ahead > input->unread)
        return NULL;
    const off_t start = input_tell(input);
    const size_t lead = (size_t)(start % sysconf(_SC_PAGESIZE));
    void *map = mmap(NULL, lead + count, PROT_READ, MAP_PRIVATE, input->fd, start - (off_t)lead);
    if (map == MAP_FAILED)
        return NULL;
    input->map = map;
    input->map_size = lead + count;
    input->map_start = start - (off_t)lead;
    input->offset += ahead;
    input->unread -= ahead;
    input->start = input->end;
    return (uint8_t *)map + lead;
}

static bool copy_mapped(const void *context, uint8_t *to, const uint8_t *mapped, size_t count)
{
    const Input *input = context;
    const off_t at = input->map_start + (mapped - (const uint8_t *)input->map);
    return pread(input->fd, to, count, at) == (ssize_t)count;
}

Copier input_copier(const Input *input, const uint8_t *byte)
{
    const bool mapped =
        input && input->map && (uintptr_t)byte - (uintptr_t)input->map < input->map_size;
    return mapped ? (Copier){copy_mapped, input} : (Copier){0};
}

bool input_was_opened(const struct stat *file)
{
    for (size_t i = 0; i < opened_count; i++)
        if (opened[i].device == file->st_dev && opened[i].inode == file->st_ino)
            return true;
    return false;
}

bool input_holds(const Input *input, size_t at, const char *bytes, size_t length)
{
    return input_buffered(input) >= at + length &&
           !memcmp(input->buffer + input->start + at, bytes, length);
}

bool is_pipe(const char *path)
{
    struct stat file;
    return stat(path, &file) == 0 ? S_ISFIFO(file.st_mode) : !strcmp(path, "-");
}
