/* Writes an MCAP file from front to back, in chunks, with all its indexes and checksums. The bytes
 * do not depend on the number of threads. */
#pragma once

#include "base/output.h"
#include "base/pool.h"
#include "formats/mcap/records.h"

typedef struct McapWriter McapWriter;

McapWriter *mcap_writer_new(Output *output, Pool *pool);
/* Messages that come from now on are compressed so. */
bool mcap_set_compression(McapWriter *writer, ChunkCompression compression);
/* Writes a schema or a channel, unless the file has the same one. It keeps its id where it can,
 * and else gets a spare one. Returns that id, or -1. */
int mcap_define(McapWriter *writer, Opcode opcode, Bytes content);
bool mcap_write_message(McapWriter *writer, const McapMessage *message);
/* Any other record that mcap_read() gives. The header must be the first. */
bool mcap_write_record(McapWriter *writer, const McapRecord *record);
bool mcap_writer_finish(McapWriter *writer);
int64_t mcap_bytes_written(const McapWriter *writer);
void mcap_writer_free(McapWriter *writer);
