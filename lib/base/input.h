/* Bytes from a file or, for "-", standard input. */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <sys/stat.h>

#include "base/memory.h"

enum { INPUT_BUFFER = 1 << 16 };

typedef struct {
    char *name; /* for messages */
    int fd;
    int64_t unread; /* of a regular file, the bytes not yet buffered; -1 for a stream */
    bool ended;
    bool remembers;
    Buffer past; /* all that a stream has given, while it remembers */
    void *map;   /* of the last input_map() */
    size_t map_size;
    int64_t map_start; /* in the file */
    size_t start, end; /* what is buffered */
    uint8_t buffer[INPUT_BUFFER];
} Input;

Input *input_open(const char *path);
/* Takes over an open descriptor. */
Input *input_adopt(int fd, const char *name);
/* Makes a stream a file, by copying into TMPDIR the rest of it, and what it remembers. */
bool input_spool(Input *input);
/* From now on, a stream keeps what it gives, so that it can still be spooled whole. */
void input_remember(Input *input);
void input_forget(Input *input);
/* Of a file: where the next byte lies, and going back there. */
int64_t input_tell(const Input *input);
bool input_seek(Input *input, int64_t at);
void input_close(Input *input);
/* Buffers at least `count` bytes unless the input ends first, and waits for no more than that. */
bool input_fill(Input *input, size_t count);
/* Stores in `got` how many bytes came: fewer than `count` only at the end. */
bool input_read(Input *input, void *to, size_t count, size_t *got);
/* Passes over bytes, and stores how many as input_read() does. */
bool input_skip(Input *input, int64_t count, int64_t *skipped);
/* The next `count` bytes without a copy, valid until the next call. NULL if they cannot be had so,
 * and then nothing has been taken. */
uint8_t *input_map(Input *input, size_t count);
/* Whether this byte lies in the last input_map(). */
bool input_is_mapped(const Input *input, const uint8_t *byte);
/* Copies mapped bytes by reading them from the file, so their pages are not touched. Threads may do
 * so at once. It sets no error, since the mapped bytes can serve instead. */
bool input_copy_mapped(const Input *input, uint8_t *to, const uint8_t *mapped, size_t count);
/* Whether the buffered bytes have these, `at` bytes on. */
bool input_holds(const Input *input, size_t at, const char *bytes, size_t length);
/* Counts a file as opened, although another process reads it. */
void input_protect(const char *path);
/* Whether this file has been opened as an input. */
bool input_was_opened(const struct stat *file);

/* Waits until that is known, and takes nothing. A terminal has none. */
bool standard_input_has_bytes(void);

/* If this is a pipe, lets it hold more, so that its two ends wait less for each other. */
void widen_pipe(int fd);

static inline size_t input_buffered(const Input *input)
{
    return input->end - input->start;
}

static inline bool input_is_file(const Input *input)
{
    return input->unread >= 0;
}

static inline bool same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}
