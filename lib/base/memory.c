#include "base/memory.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "base/system.h"

void *allocated(void *memory)
{
    if (memory)
        return memory;
    fprintf(stderr, "%s: out of memory\n", system_program_name());
    exit(1);
}

void *allocate(size_t count, size_t size)
{
    return allocated(calloc(count ? count : 1, size));
}

enum { HUGE_PAGE = 2 << 20 };

/* The end of a block gets a huge page of its own only if it fills three eighths of one. */
static size_t huge_part(size_t size)
{
    return (size + HUGE_PAGE - HUGE_PAGE * 3 / 8) / HUGE_PAGE * HUGE_PAGE;
}

void *allocate_huge(size_t size)
{
    const size_t huge = huge_part(size);
    void *memory = NULL;
    if (!huge)
        return allocated(malloc(size ? size : 1));
    if (posix_memalign(&memory, HUGE_PAGE, size > huge ? size : huge) == 0)
        system_advise_huge(memory, huge);
    return allocated(memory);
}

/* A page that is touched for the first time can cost more than all the work on it. Where the system
 * allows, this asks for all of them at once. */
void *allocate_dense(size_t count, size_t size)
{
    if (huge_part(count * size))
        return memset(allocate_huge(count * size), 0, count * size);
    char *memory = allocate(count, size);
    system_advise_dense(memory, count * size);
    return memory;
}

void *reserve(void *items, size_t *capacity, size_t count, size_t size)
{
    if (items && count <= *capacity)
        return items;
    *capacity = count + count / 2 + 16;
    return allocated(*capacity <= SIZE_MAX / size ? realloc(items, *capacity * size) : NULL);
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
