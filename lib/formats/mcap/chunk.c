#include "formats/mcap/chunk.h"

#include "base/crc.h"
#include "formats/mcap/compression.h"

typedef struct IndexEntry {
    int channel;
    uint64_t time, offset;
} IndexEntry;

enum { MESSAGE_FIELDS = 22, ENTRY_BYTES = 16 };

void chunk_add_record(Chunk *chunk, int opcode, Bytes content)
{
    mcap_put_head(&chunk->records, opcode, content.size);
    put_bytes(&chunk->records, content);
}

void chunk_add_message(Chunk *chunk, const McapMessage *message)
{
    const uint64_t time = message->log_time;
    Buffer *records = &chunk->records;
    chunk->first_time = !chunk->count || time < chunk->first_time ? time : chunk->first_time;
    chunk->last_time = time > chunk->last_time ? time : chunk->last_time;
    chunk->entries =
        reserve(chunk->entries, &chunk->capacity, chunk->count + 1, sizeof *chunk->entries);
    chunk->entries[chunk->count++] = (IndexEntry){message->channel, time, records->length};
    mcap_put_head(records, OP_MESSAGE, MESSAGE_FIELDS + message->data.size);
    put_number(records, message->channel, 2);
    put_number(records, message->sequence, 4);
    put_number(records, time, 8);
    put_number(records, message->publish_time, 8);
    put_bytes(records, message->data);
}

static int compare_entries(const void *first, const void *second)
{
    const IndexEntry *a = first, *b = second;
    return a->channel != b->channel ? a->channel - b->channel
           : a->time != b->time     ? (a->time > b->time) - (a->time < b->time)
                                    : (a->offset > b->offset) - (a->offset < b->offset);
}

static void put_message_indexes(Chunk *chunk)
{
    Buffer *to = &chunk->closed;
    if (chunk->count)
        qsort(chunk->entries, chunk->count, sizeof *chunk->entries, compare_entries);
    for (size_t first = 0, end = 0; first < chunk->count; first = end) {
        while (end < chunk->count && chunk->entries[end].channel == chunk->entries[first].channel)
            end++;
        mcap_put_head(to, OP_MESSAGE_INDEX, 2 + 4 + ENTRY_BYTES * (end - first));
        put_number(to, chunk->entries[first].channel, 2);
        put_number(to, ENTRY_BYTES * (end - first), 4);
        for (size_t i = first; i < end; i++) {
            put_number(to, chunk->entries[i].time, 8);
            put_number(to, chunk->entries[i].offset, 8);
        }
    }
}

void chunk_close(Chunk *chunk)
{
    const Bytes records = bytes_of(&chunk->records);
    Buffer *to = &chunk->closed;
    mcap_put_head(to, OP_CHUNK, 0);
    put_number(to, chunk->first_time, 8);
    put_number(to, chunk->last_time, 8);
    put_number(to, records.size, 8);
    put_number(to, crc_ieee(0, records.at, records.size), 4);
    put_counted(to, bytes_of_text(compression_name(chunk->compression)));
    put_number(to, 0, 8);
    const size_t start = to->length;
    chunk_compress(to, chunk->compression, records);
    chunk->stored_size = to->length - start;
    chunk->chunk_length = to->length;
    memcpy(to->text + start - 8, &(uint64_t){chunk->stored_size}, 8);
    memcpy(to->text + 1, &(uint64_t){to->length - RECORD_HEAD}, 8);
    put_message_indexes(chunk);
}

void chunk_put_index(const Chunk *chunk, Buffer *to, uint64_t start)
{
    Fields indexes = {bytes_of(&chunk->closed), false};
    Buffer places = {0};
    take_bytes(&indexes, chunk->chunk_length);
    while (indexes.rest.size) {
        const size_t at = chunk->closed.length - indexes.rest.size;
        take_bytes(&indexes, RECORD_HEAD);
        put_bytes(&places, take_bytes(&indexes, 2));
        put_number(&places, start + at, 8);
        take_counted(&indexes);
    }
    put_number(to, chunk->first_time, 8);
    put_number(to, chunk->last_time, 8);
    put_number(to, start, 8);
    put_number(to, chunk->chunk_length, 8);
    put_counted(to, bytes_of(&places));
    put_number(to, chunk->closed.length - chunk->chunk_length, 8);
    put_counted(to, bytes_of_text(compression_name(chunk->compression)));
    put_number(to, chunk->stored_size, 8);
    put_number(to, chunk->records.length, 8);
    buffer_free(&places);
}

void chunk_clear(Chunk *chunk)
{
    buffer_clear(&chunk->records);
    buffer_clear(&chunk->closed);
    chunk->count = 0;
    chunk->first_time = chunk->last_time = 0;
}

void chunk_free(Chunk *chunk)
{
    buffer_free(&chunk->records);
    buffer_free(&chunk->closed);
    release(chunk->entries);
}
