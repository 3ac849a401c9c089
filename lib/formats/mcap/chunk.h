/* A chunk of an MCAP file that is being written, with the index of its messages. */
#pragma once

#include "formats/mcap/records.h"

/* Starts zeroed. */
typedef struct {
    ChunkCompression compression;
    Buffer records;
    struct IndexEntry *entries;
    size_t count, capacity;
    uint64_t first_time, last_time;
    /* What chunk_close() makes: the Chunk record, and then the MessageIndex records. */
    Buffer closed;
    size_t stored_size, chunk_length;
} Chunk;

void chunk_add_record(Chunk *chunk, int opcode, Bytes content);
void chunk_add_message(Chunk *chunk, const McapMessage *message);
/* Compresses it. Threads may each close one at once. */
void chunk_close(Chunk *chunk);
/* Adds the content of the ChunkIndex of a closed chunk that lies at this byte of the file. */
void chunk_put_index(const Chunk *chunk, Buffer *to, uint64_t start);
/* Empties it, and keeps its memory. */
void chunk_clear(Chunk *chunk);
void chunk_free(Chunk *chunk);
