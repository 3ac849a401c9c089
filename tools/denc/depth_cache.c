#include "denc/depth_cache.h"

#include "base/error.h"
#include "encode/cost/target_view.h"

bool depth_cache_put(DepthCache *cache, const Picture *decoded, bool reduced)
{
    if (!cache->count && !scratch_file_open(&cache->file))
        return false;
    const Picture *frame = &cache->frame;
    picture_sample(&cache->frame, decoded,
                   reduced ? reference_shape(decoded->shape) : decoded->shape);
    const size_t bytes = frame_bytes(frame->shape);
    return scratch_file_write(&cache->file, (int64_t)bytes * cache->count++, frame->data, bytes);
}

bool depth_cache_get(DepthCache *cache, int index)
{
    const size_t bytes = frame_bytes(cache->frame.shape);
    return (index < cache->count ||
            fail("a source has more frames than the %d of one before it", cache->count)) &&
           scratch_file_read(&cache->file, (int64_t)bytes * index, cache->frame.data, bytes);
}

void depth_cache_free(DepthCache *cache)
{
    if (cache->count)
        scratch_file_close(&cache->file);
    picture_free(&cache->frame);
}
