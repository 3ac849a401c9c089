#include "base/memory.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void *allocated(void *memory)
{
    if (memory)
        return memory;
    fprintf(stderr, "%s: out of memory\n", program_invocation_short_name);
    exit(1);
}

void *allocate(size_t count, size_t size)
{
    return allocated(calloc(count ? count : 1, size));
}

void *reserve(void *items, size_t *capacity, size_t count, size_t size)
{
    if (items && count <= *capacity)
        return items;
    *capacity = count + count / 2 + 16;
    return allocated(reallocarray(items, *capacity, size));
}

char *copy_string(const char *text)
{
    return allocated(strdup(text));
}

char *buffer_room(Buffer *buffer, size_t extra)
{
    buffer->text = reserve(buffer->text, &buffer->capacity, buffer->length + extra + 1, 1);
    return buffer->text + buffer->length;
}

void buffer_add(Buffer *buffer, const char *bytes, size_t length)
{
    char *end = buffer_room(buffer, length);
    if (length)
        memcpy(end, bytes, length);
    end[length] = '\0';
    buffer->length += length;
}

void buffer_printf(Buffer *buffer, const char *format, ...)
{
    char *text = NULL;
    va_list args;
    va_start(args, format);
    const int length = vasprintf(&text, format, args);
    va_end(args);
    buffer_add(buffer, allocated(length < 0 ? NULL : text), (size_t)length);
    free(text);
}

void buffer_clear(Buffer *buffer)
{
    buffer->length = 0;
    buffer_add(buffer, "", 0);
}

void buffer_free(Buffer *buffer)
{
    free(buffer->text);
    *buffer = (Buffer){0};
}
