#include "base/memory.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "base/system.h"

struct Held {
    void *object;
    void (*destroy)(void *object);
};

/* Set only while scope_run() runs. */
static _Thread_local Scope *current;
static _Thread_local jmp_buf *way_out;
static void (*last_resort)(void);

void out_of_memory_goes_to(void (*end)(void))
{
    last_resort = end;
}

static _Noreturn void give_up(void)
{
    if (current)
        longjmp(*way_out, 1);
    if (last_resort)
        last_resort();
    __builtin_trap();
}

bool scope_run(Scope *scope, bool (*work)(void *context), void *context)
{
    jmp_buf jump;
    if (setjmp(jump)) {
        current = NULL;
        error_set(ERROR_MEMORY, "out of memory");
        return false;
    }
    current = scope;
    way_out = &jump;
    const bool ok = work(context);
    current = NULL;
    way_out = NULL;
    return ok;
}

void scope_end(Scope *scope)
{
    for (size_t i = scope->count; i--;)
        scope->held[i].destroy(scope->held[i].object);
    free(scope->held);
    *scope = (Scope){0};
}

void scope_hold(void *object, void (*destroy)(void *object))
{
    if (!current || !object)
        return;
    if (current->count == current->capacity) {
        struct Held *more = realloc(current->held, (2 * current->count + 16) * sizeof *more);
        if (!more) {
            destroy(object);
            give_up();
        }
        current->held = more;
        current->capacity = 2 * current->count + 16;
    }
    current->held[current->count++] = (struct Held){object, destroy};
}

static struct Held *held_as(const void *object)
{
    for (size_t i = current && object ? current->count : 0; i--;)
        if (current->held[i].object == object)
            return &current->held[i];
    return NULL;
}

void scope_drop(const void *object)
{
    struct Held *held = held_as(object);
    if (held)
        memmove(held, held + 1, (size_t)(current->held + --current->count - held) * sizeof *held);
}

void *allocated(void *memory)
{
    if (!memory)
        give_up();
    scope_hold(memory, free);
    return memory;
}

void release(void *memory)
{
    scope_drop(memory);
    free(memory);
}

void *allocate_unset(size_t count, size_t size)
{
    return allocated(count <= SIZE_MAX / size ? malloc(count ? count * size : 1) : NULL);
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
        return allocate_unset(size, 1);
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
    struct Held *held = held_as(items);
    void *moved = *capacity <= SIZE_MAX / size ? realloc(items, *capacity * size) : NULL;
    return moved && held ? (held->object = moved) : allocated(moved);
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
    release(text);
}

void buffer_clear(Buffer *buffer)
{
    buffer->length = 0;
    buffer_add(buffer, "", 0);
}

void buffer_free(Buffer *buffer)
{
    release(buffer->text);
    *buffer = (Buffer){0};
}
