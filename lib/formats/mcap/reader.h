/* Reads an MCAP file from front to back, so that it can come from a pipe. It holds one record or
 * chunk at a time, and the schemas and channels. */
#pragma once

#include "base/input.h"
#include "formats/mcap/records.h"

typedef struct McapReader McapReader;

/* The input stays the caller's. */
McapReader *mcap_reader_open(Input *input);
/* Gives the header, and then every record but for chunks, indexes and statistics. A chunk's records
 * come in its place. Each schema and channel comes once, and before what refers to it. The content
 * can be parsed, and lasts until the next call.
 *
 * A recording that was cut off ends with its last whole record, and a warning. */
Next mcap_read(McapReader *reader, McapRecord *record);
/* The content of one that has come, which lasts as long as the reader; else nothing. */
Bytes mcap_definition(const McapReader *reader, Opcode opcode, int id);
int64_t mcap_bytes_read(const McapReader *reader);
void mcap_reader_close(McapReader *reader);
