/* The fields of MCAP's records and of ROS's messages, which are little-endian alike. */
#pragma once

#include <string.h>

#include "base/memory.h"

/* They belong to someone else. */
typedef struct {
    const uint8_t *at;
    size_t size;
} Bytes;

/* Past its end it gives zeros and nothing, and notes that. */
typedef struct {
    Bytes rest;
    bool failed;
} Fields;

/* For "%.*s". */
#define SHOWN(bytes) (int)((bytes).size < 200 ? (bytes).size : 200), (const char *)(bytes).at

static inline Bytes bytes_of_text(const char *text)
{
    return (Bytes){(const uint8_t *)text, strlen(text)};
}

static inline Bytes bytes_of(const Buffer *buffer)
{
    return buffer->text ? (Bytes){(const uint8_t *)buffer->text, buffer->length}
                        : bytes_of_text("");
}

static inline bool bytes_equal(Bytes a, Bytes b)
{
    return a.size == b.size && (!a.size || !memcmp(a.at, b.at, a.size));
}

static inline bool bytes_are(Bytes bytes, const char *text)
{
    return bytes_equal(bytes, bytes_of_text(text));
}

static inline bool bytes_are_zero(Bytes bytes)
{
    return !bytes.size || (!*bytes.at && !memcmp(bytes.at, bytes.at + 1, bytes.size - 1));
}

static inline Bytes take_bytes(Fields *fields, uint64_t count)
{
    fields->failed |= count > fields->rest.size;
    if (fields->failed)
        return bytes_of_text("");
    const Bytes taken = {fields->rest.at, (size_t)count};
    fields->rest = (Bytes){taken.at + count, fields->rest.size - taken.size};
    return taken;
}

/* Of up to eight bytes. */
static inline uint64_t take_number(Fields *fields, size_t size)
{
    const Bytes bytes = take_bytes(fields, size);
    uint64_t number = 0;
    memcpy(&number, bytes.at, bytes.size);
    return number;
}

/* A string, an array or a map, after its 32-bit length. */
static inline Bytes take_counted(Fields *fields)
{
    return take_bytes(fields, take_number(fields, 4));
}

/* Takes the text if it comes next. */
static inline bool take_text(Fields *fields, const char *text)
{
    Fields tried = *fields;
    const bool found = bytes_are(take_bytes(&tried, strlen(text)), text);
    *fields = found ? tried : *fields;
    return found;
}

static inline void put_bytes(Buffer *to, Bytes bytes)
{
    if (bytes.size)
        buffer_add(to, (const char *)bytes.at, bytes.size);
}

static inline void put_number(Buffer *to, uint64_t number, size_t size)
{
    buffer_add(to, (const char *)&number, size);
}

static inline void put_counted(Buffer *to, Bytes bytes)
{
    put_number(to, bytes.size, 4);
    put_bytes(to, bytes);
}

/* Adds bytes that the caller then sets. */
static inline uint8_t *put_unset(Buffer *to, size_t count)
{
    char *room = buffer_room(to, count);
    room[count] = '\0';
    to->length += count;
    return (uint8_t *)room;
}
