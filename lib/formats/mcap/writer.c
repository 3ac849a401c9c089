#include "formats/mcap/writer.h"

#include "base/crc.h"
#include "formats/mcap/chunk.h"

/* A player reads a whole chunk to show one message. Recorders make theirs about this large. */
enum { CHUNK_BYTES = 1 << 20, CHUNKS_A_THREAD = 2 };

typedef struct {
    Buffer content; /* empty where the id is free */
    uint64_t messages;
} Definition;

struct McapWriter {
    Output *output;
    Pool *pool;
    int64_t position;
    uint32_t crc;
    ChunkCompression compression;
    Chunk *chunks; /* the full ones wait to be compressed together, and the next is being filled */
    int full, most;
    Definition *schemas, *channels; /* by their ids */
    int highest_id;
    Buffer summary[OP_DATA_END]; /* its records, by their opcode */
    uint32_t counts[OP_DATA_END];
    uint64_t messages, first_time, last_time;
};

McapWriter *mcap_writer_new(Output *output, Pool *pool)
{
    McapWriter *writer = allocate(1, sizeof *writer);
    writer->output = output;
    writer->pool = pool;
    writer->most = CHUNKS_A_THREAD * pool_workers(pool);
    writer->chunks = allocate(writer->most, sizeof *writer->chunks);
    writer->schemas = allocate(MCAP_IDS, sizeof *writer->schemas);
    writer->channels = allocate(MCAP_IDS, sizeof *writer->channels);
    /* Without it, the next reader would take a failure for a recording that was cut off. */
    output_set_failure_mark(output, "its writer failed" MCAP_MAGIC);
    return writer;
}

static bool emit(McapWriter *writer, Bytes bytes)
{
    writer->crc = crc_ieee(writer->crc, bytes.at, bytes.size);
    writer->position += (int64_t)bytes.size;
    return output_write(writer->output, bytes.at, bytes.size);
}

static bool emit_record(McapWriter *writer, int opcode, Bytes content)
{
    Buffer head = {0};
    mcap_put_head(&head, opcode, content.size);
    const bool ok = emit(writer, bytes_of(&head)) && emit(writer, content);
    buffer_free(&head);
    return ok;
}

/* Frees the content. */
static void add_to_summary(McapWriter *writer, Opcode opcode, Buffer *content)
{
    mcap_put_head(&writer->summary[opcode], opcode, content->length);
    put_bytes(&writer->summary[opcode], bytes_of(content));
    writer->counts[opcode]++;
    buffer_free(content);
}

static void close_chunk(void *chunks, Band band)
{
    chunk_close((Chunk *)chunks + band.index);
}

static bool emit_chunks(McapWriter *writer)
{
    pool_run(writer->pool, writer->full * BAND_ROWS, close_chunk, writer->chunks);
    for (Chunk *chunk = writer->chunks; writer->full; writer->full--, chunk++) {
        Buffer index = {0};
        chunk_put_index(chunk, &index, (uint64_t)writer->position);
        add_to_summary(writer, OP_CHUNK_INDEX, &index);
        if (!emit(writer, bytes_of(&chunk->closed)))
            return false;
        chunk_clear(chunk);
    }
    return true;
}

/* Ends the chunk that is being filled, if it has this many bytes. */
static bool end_chunk(McapWriter *writer, size_t least)
{
    Chunk *chunk = &writer->chunks[writer->full];
    if (chunk->records.length < least)
        return true;
    chunk->compression = writer->compression;
    return ++writer->full < writer->most || emit_chunks(writer);
}

bool mcap_set_compression(McapWriter *writer, ChunkCompression compression)
{
    const bool ok = compression == writer->compression || !writer->chunks[writer->full].count ||
                    end_chunk(writer, 1);
    writer->compression = compression;
    return ok;
}

static bool differs_only_in_id(const Buffer *known, Bytes content)
{
    return known->length == content.size &&
           !memcmp(known->text + 2, content.at + 2, content.size - 2);
}

int mcap_define(McapWriter *writer, Opcode opcode, Bytes content)
{
    Definition *table = opcode == OP_SCHEMA ? writer->schemas : writer->channels;
    int id = (int)take_number(&(Fields){content, false}, 2);
    for (int next = SPARE_ID; table[id].content.length; id = next--) {
        if (differs_only_in_id(&table[id].content, content))
            return id;
        if (!next) {
            error_set(ERROR_INPUT, "%s: would have more channels or schemas than MCAP allows",
                      output_name(writer->output));
            return -1;
        }
    }
    writer->highest_id = id > writer->highest_id ? id : writer->highest_id;
    Buffer *own = &table[id].content;
    put_number(own, id, 2);
    put_bytes(own, (Bytes){content.at + 2, content.size - 2});
    chunk_add_record(&writer->chunks[writer->full], opcode, bytes_of(own));
    return id;
}

bool mcap_write_message(McapWriter *writer, const McapMessage *message)
{
    const uint64_t time = message->log_time;
    writer->first_time = !writer->messages || time < writer->first_time ? time : writer->first_time;
    writer->last_time = time > writer->last_time ? time : writer->last_time;
    writer->messages++;
    writer->channels[message->channel].messages++;
    chunk_add_message(&writer->chunks[writer->full], message);
    return end_chunk(writer, CHUNK_BYTES);
}

bool mcap_write_record(McapWriter *writer, const McapRecord *record)
{
    const int opcode = record->opcode;
    if (record->chunked) {
        chunk_add_record(&writer->chunks[writer->full], opcode, record->content);
        return end_chunk(writer, CHUNK_BYTES);
    }
    if (!end_chunk(writer, 1) || !emit_chunks(writer) ||
        (opcode == OP_HEADER && !emit(writer, bytes_of_text(MCAP_MAGIC))))
        return false;
    if (opcode == OP_ATTACHMENT || opcode == OP_METADATA) {
        Buffer index = {0};
        put_number(&index, (uint64_t)writer->position, 8);
        put_number(&index, RECORD_HEAD + record->content.size, 8);
        mcap_put_index_fields(&index, opcode, record->content);
        add_to_summary(writer, opcode == OP_METADATA ? OP_METADATA_INDEX : OP_ATTACHMENT_INDEX,
                       &index);
    }
    return emit_record(writer, opcode, record->content);
}

/* Moves the definitions to the summary, and adds the statistics. */
static void complete_summary(McapWriter *writer)
{
    Buffer statistics = {0}, messages = {0};
    for (int id = 0; id <= writer->highest_id; id++) {
        if (writer->schemas[id].content.length)
            add_to_summary(writer, OP_SCHEMA, &writer->schemas[id].content);
        if (!writer->channels[id].content.length)
            continue;
        add_to_summary(writer, OP_CHANNEL, &writer->channels[id].content);
        put_number(&messages, id, 2);
        put_number(&messages, writer->channels[id].messages, 8);
    }
    put_number(&statistics, writer->messages, 8);
    put_number(&statistics, writer->counts[OP_SCHEMA], 2);
    put_number(&statistics, writer->counts[OP_CHANNEL], 4);
    put_number(&statistics, writer->counts[OP_ATTACHMENT_INDEX], 4);
    put_number(&statistics, writer->counts[OP_METADATA_INDEX], 4);
    put_number(&statistics, writer->counts[OP_CHUNK_INDEX], 4);
    put_number(&statistics, writer->first_time, 8);
    put_number(&statistics, writer->last_time, 8);
    put_counted(&statistics, bytes_of(&messages));
    add_to_summary(writer, OP_STATISTICS, &statistics);
    buffer_free(&messages);
}

bool mcap_writer_finish(McapWriter *writer)
{
    if (!end_chunk(writer, 1) || !emit_chunks(writer))
        return false;
    const uint32_t data_crc = writer->crc;
    bool ok = emit_record(writer, OP_DATA_END, (Bytes){(const uint8_t *)&data_crc, 4});
    const int64_t summary_start = writer->position;
    Buffer end = {0};
    writer->crc = 0;
    complete_summary(writer);
    for (int opcode = 0; ok && opcode < COUNT(writer->summary); opcode++) {
        if (!writer->counts[opcode])
            continue;
        mcap_put_head(&end, OP_SUMMARY_OFFSET, 17);
        put_number(&end, opcode, 1);
        put_number(&end, (uint64_t)writer->position, 8);
        put_number(&end, writer->summary[opcode].length, 8);
        ok = emit(writer, bytes_of(&writer->summary[opcode]));
    }
    mcap_put_head(&end, OP_FOOTER, 20);
    put_number(&end, (uint64_t)summary_start, 8);
    put_number(&end, (uint64_t)writer->position, 8);
    put_number(&end, crc_ieee(writer->crc, end.text, end.length), 4);
    put_bytes(&end, bytes_of_text(MCAP_MAGIC));
    ok = ok && emit(writer, bytes_of(&end));
    buffer_free(&end);
    return ok;
}

int64_t mcap_bytes_written(const McapWriter *writer)
{
    return writer->position;
}

void mcap_writer_free(McapWriter *writer)
{
    if (!writer)
        return;
    for (int i = 0; i < writer->most; i++)
        chunk_free(&writer->chunks[i]);
    for (int id = 0; id <= writer->highest_id; id++) {
        buffer_free(&writer->schemas[id].content);
        buffer_free(&writer->channels[id].content);
    }
    for (int opcode = 0; opcode < COUNT(writer->summary); opcode++)
        buffer_free(&writer->summary[opcode]);
    release(writer->chunks);
    release(writer->schemas);
    release(writer->channels);
    release(writer);
}
