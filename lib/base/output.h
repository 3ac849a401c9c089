/* Bytes to a file or, for "-", standard output. A regular file appears whole, when the command
 * succeeds, or not at all. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/memory.h"

typedef struct Output Output;

/* Open the inputs first: `path` may name none of them but `updated`, which is NULL or the input
 * that this output supersedes in full. */
Output *output_open(const char *path, const char *updated);
bool output_write(Output *output, const void *bytes, size_t count);
/* Opens an output that is only these bytes, and writes them. */
bool output_whole(const char *path, const void *bytes, size_t count);
/* Takes over an open descriptor, such as a pipe to a child. */
Output *output_adopt(int fd, const char *name);
/* Closes such an output at once. */
void output_close(Output *output);
int output_descriptor(const Output *output);
const char *output_name(const Output *output);
bool output_is_terminal(const Output *output);
/* Bytes that no reader takes for a clean end. A failing command sends them down a pipe that it
 * has begun to fill, so that the next stage fails too. */
void output_set_failure_mark(Output *output, const char *mark);

/* Where the next byte goes in a file, or -1 for an output that cannot be gone back in. */
int64_t output_position(const Output *output);
bool output_rewrite(Output *output, int64_t at, const Buffer *buffer);
/* Ends a file there, as far as that can be done. It sets no error. */
void output_cut(Output *output, int64_t at);
/* Puts a file in place now, where it stays whatever happens. Writing goes on. */
bool output_publish(Output *output);

/* An output that the running scope owns, and that the two calls below know nothing of. */
Output *output_open_in_scope(const char *path);
/* Closes such an output, and puts its file in place. */
bool output_commit(Output *output);

/* Closes every output and puts the files in place. */
bool outputs_commit(void);
/* Leaves the files as they were, and marks the pipes; without `may_wait`, only those that have
 * room. Safe in a signal handler. */
void outputs_abandon(bool may_wait);

static inline bool output_buffer(Output *output, const Buffer *buffer)
{
    return output_write(output, buffer->text, buffer->length);
}

static inline bool output_and_free(Output *output, Buffer *buffer)
{
    const bool ok = output_buffer(output, buffer);
    buffer_free(buffer);
    return ok;
}
