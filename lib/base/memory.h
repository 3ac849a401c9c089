/* Allocation and a growing string. No allocation returns a failure: in a scope it ends
 * scope_run(), and elsewhere the process. */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include "base/error.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* Starts zeroed. It owns all that is allocated while it runs, so work can stop at any allocation
 * and lose nothing. That work has one thread, and frees with release(). */
typedef struct {
    struct Held *held;
    size_t count, capacity;
} Scope;

/* Returns what `work` does, or fails with ERROR_MEMORY. After that, the scope can only be ended. */
bool scope_run(Scope *scope, bool (*work)(void *context), void *context);
/* Frees all that it still owns, the newest first. */
void scope_end(Scope *scope);
/* If a scope runs, it owns the object from now on, or no longer. */
void scope_hold(void *object, void (*destroy)(void *object));
void scope_drop(const void *object);
/* How the process ends, outside a scope. */
void out_of_memory_goes_to(void (*end)(void));

/* Passes on what another allocator returned, unless that is NULL. */
void *allocated(void *memory) __attribute__((returns_nonnull));
/* As free(), and a scope that runs no longer owns it. */
void release(void *memory);
void *allocate_unset(size_t count, size_t size) __attribute__((returns_nonnull, malloc));
/* Zeroed. */
void *allocate(size_t count, size_t size) __attribute__((returns_nonnull, malloc));
/* The same, for a block that is soon written all over. */
void *allocate_dense(size_t count, size_t size) __attribute__((returns_nonnull, malloc));
/* Not zeroed. Where the system allows, a large block lies in huge pages and costs few faults. */
void *allocate_huge(size_t size) __attribute__((returns_nonnull, malloc));
/* Returns `items` with room for at least `count` of them. */
void *reserve(void *items, size_t *capacity, size_t count, size_t size)
    __attribute__((returns_nonnull));
char *copy_string(const char *text) __attribute__((returns_nonnull));

/* A quicker way than memcpy() to copy from some block, which threads may take at once. If there is
 * none or it fails, the block itself serves. */
typedef struct {
    bool (*copy)(const void *context, uint8_t *to, const uint8_t *from, size_t count);
    const void *context;
} Copier;

/* `text` ends in NUL once anything has been added. */
typedef struct {
    char *text;
    size_t length, capacity;
} Buffer;

/* Returns the end of the text, with room for `extra` more bytes and a NUL. */
char *buffer_room(Buffer *buffer, size_t extra);
void buffer_add(Buffer *buffer, const char *bytes, size_t length);
void buffer_printf(Buffer *buffer, const char *format, ...) PRINTF_LIKE(2);
void buffer_clear(Buffer *buffer);
void buffer_free(Buffer *buffer);

static inline void buffer_add_char(Buffer *buffer, int c)
{
    const char byte = (char)c;
    buffer_add(buffer, &byte, 1);
}
