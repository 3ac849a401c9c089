/* The records of MCAP, as its specification at mcap.dev has them: an opcode, a 64-bit length, and
 * that many bytes of content. */
#pragma once

#include "formats/mcap/fields.h"

#define MCAP_MAGIC "\x89MCAP0\r\n"

enum { MAGIC_BYTES = 8, RECORD_HEAD = 9, MCAP_IDS = 1 << 16 };
/* Ids that we add go down from here. Recorders count up from 0 or 1, and may mark with 65535. */
enum { SPARE_ID = 60000 };

typedef enum {
    OP_HEADER = 1,
    OP_FOOTER,
    OP_SCHEMA,
    OP_CHANNEL,
    OP_MESSAGE,
    OP_CHUNK,
    OP_MESSAGE_INDEX,
    OP_CHUNK_INDEX,
    OP_ATTACHMENT,
    OP_ATTACHMENT_INDEX,
    OP_STATISTICS,
    OP_METADATA,
    OP_METADATA_INDEX,
    OP_SUMMARY_OFFSET,
    OP_DATA_END
} Opcode;

typedef enum { CHUNKS_PLAIN, CHUNKS_ZSTD, CHUNKS_LZ4 } ChunkCompression;

typedef struct {
    int opcode; /* may be one that has no name here */
    Bytes content;
    bool chunked;
    ChunkCompression compression; /* of the chunk that it lies in, or else of the last one */
} McapRecord;

typedef struct {
    int id; /* 0 is no schema */
    Bytes name, encoding, data;
} McapSchema;

typedef struct {
    int id, schema;
    Bytes topic, encoding;
    Bytes metadata; /* keys and values in turn, each after its length */
    Bytes later;    /* fields that a later version of MCAP has added */
} McapChannel;

typedef struct {
    int channel;
    uint32_t sequence;
    uint64_t log_time, publish_time; /* in nanoseconds */
    Bytes data;
} McapMessage;

/* These fail, and set no error, if the content is too short for its fields. */
bool mcap_parse_schema(Bytes content, McapSchema *schema);
bool mcap_parse_channel(Bytes content, McapChannel *channel);
bool mcap_parse_message(Bytes content, McapMessage *message);
/* Of an attachment or of metadata: adds the fields that its index has after its place. */
bool mcap_put_index_fields(Buffer *to, int opcode, Bytes content);

void mcap_put_schema(Buffer *content, const McapSchema *schema);
void mcap_put_channel(Buffer *content, const McapChannel *channel);
void mcap_put_head(Buffer *to, int opcode, uint64_t length);
