#include "formats/mcap/compression.h"

#include <lz4frame.h>
#include <zstd.h>

enum { STEP = 1 << 20 };

static const char *const names[] = {"", "zstd", "lz4"};

const char *compression_name(ChunkCompression compression)
{
    return names[compression];
}

bool compression_by_name(Bytes name, ChunkCompression *compression)
{
    for (int i = 0; i < COUNT(names); i++)
        if (bytes_are(name, names[i])) {
            *compression = (ChunkCompression)i;
            return true;
        }
    return fail("is compressed as \"%.*s\", expected zstd, lz4 or nothing", SHOWN(name));
}

void chunk_compress(Buffer *to, ChunkCompression compression, Bytes records)
{
    if (compression == CHUNKS_PLAIN) {
        put_bytes(to, records);
        return;
    }
    const bool zstd = compression == CHUNKS_ZSTD;
    const size_t bound =
        zstd ? ZSTD_compressBound(records.size) : LZ4F_compressFrameBound(records.size, NULL);
    char *room = buffer_room(to, bound);
    const size_t size =
        zstd ? ZSTD_compress(room, bound, records.at, records.size, ZSTD_CLEVEL_DEFAULT)
             : LZ4F_compressFrame(room, bound, records.at, records.size, NULL);
    /* With this much room, only a lack of memory can stop either. */
    allocated((zstd ? ZSTD_isError(size) : LZ4F_isError(size)) ? NULL : room);
    put_unset(to, size);
}

/* One call of a decompressor: it says what it took and gave. Returns 0 at the end of a frame, 1
 * within one, and -1 for damage. */
typedef int Expander(void *state, void *to, size_t *given, const void *from, size_t *taken);

static int expand_zstd(void *state, void *to, size_t *given, const void *from, size_t *taken)
{
    ZSTD_outBuffer out = {to, *given, 0};
    ZSTD_inBuffer in = {from, *taken, 0};
    const size_t result = ZSTD_decompressStream(state, &out, &in);
    *given = out.pos;
    *taken = in.pos;
    return ZSTD_isError(result) ? -1 : result > 0;
}

static int expand_lz4(void *state, void *to, size_t *given, const void *from, size_t *taken)
{
    const size_t result = LZ4F_decompress(state, to, given, from, taken, NULL);
    *given = LZ4F_isError(result) ? 0 : *given;
    return LZ4F_isError(result) ? -1 : result > 0;
}

static bool expand(Buffer *to, Expander *step, void *state, Bytes stored, uint64_t most)
{
    Fields rest = {stored, false};
    for (uint64_t done = 0; done <= most;) {
        size_t given = STEP, taken = rest.rest.size;
        const int result = step(state, buffer_room(to, given), &given, rest.rest.at, &taken);
        put_unset(to, given);
        take_bytes(&rest, taken);
        done += given;
        if (result < 0 || (!result && !rest.rest.size) || (!given && !taken))
            return !result && !rest.rest.size;
    }
    return false;
}

bool chunk_expand(Buffer *to, ChunkCompression compression, Bytes stored, uint64_t most)
{
    bool ok = true;
    if (compression == CHUNKS_PLAIN || !stored.size) {
        put_bytes(to, stored);
    } else if (compression == CHUNKS_ZSTD) {
        ZSTD_DCtx *state = allocated(ZSTD_createDCtx());
        ok = expand(to, expand_zstd, state, stored, most);
        ZSTD_freeDCtx(state);
    } else {
        LZ4F_dctx *state = NULL;
        LZ4F_createDecompressionContext(&state, LZ4F_VERSION);
        ok = expand(to, expand_lz4, allocated(state), stored, most);
        LZ4F_freeDecompressionContext(state);
    }
    return ok;
}
