/* The compression of MCAP's chunks, by libzstd and liblz4. */
#pragma once

#include "formats/mcap/records.h"

/* As a chunk names it. */
const char *compression_name(ChunkCompression compression);
bool compression_by_name(Bytes name, ChunkCompression *compression);

/* Each of these two adds to the buffer. */
void chunk_compress(Buffer *to, ChunkCompression compression, Bytes records);
/* Memory grows only as the records come, and not far past `most`. Where the bytes are cut off or
 * damaged, it fails with what came before, and sets no error. */
bool chunk_expand(Buffer *to, ChunkCompression compression, Bytes stored, uint64_t most);
