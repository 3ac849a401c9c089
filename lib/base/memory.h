/* Allocation and a growing string. Running out of memory ends the process with exit status 1. */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include "base/error.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* Passes on what another allocator returned, unless that is NULL. */
void *allocated(void *memory) __attribute__((returns_nonnull));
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
