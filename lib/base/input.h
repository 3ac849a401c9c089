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
    int64_t offset; /* of those. The descriptor's own is left alone, since a child may share it */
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
void input_rename(Input *input, const char *name);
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
/* If this byte lies in the last input_map(), a copier that reads the file, so that the mapped pages
 * are not touched. The input may be NULL. */
Copier input_copier(const Input *input, const uint8_t *byte);
/* Whether the buffered bytes have these, `at` bytes on. */
bool input_holds(const Input *input, size_t at, const char *bytes, size_t length);
/* Counts a file as opened, although another process reads it. */
void input_protect(const char *path);
/* Whether this file has been opened as an input. */
bool input_was_opened(const struct stat *file);

/* Whether this names a FIFO, or is "-" and names no file. */
bool is_pipe(const char *path);
/* Waits until that is known, and takes nothing. A terminal has none. */
bool standard_input_has_bytes(void);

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
