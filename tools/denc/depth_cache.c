#include "denc/depth_cache.h"

#include "base/error.h"
#include "encode/cost/target_view.h"

bool handover_put(Handover *handover, const Picture *decoded, bool for_lookout)
{
    if (!handover->count && !scratch_file_open(&handover->file))
        return false;
    const Picture *frame = &handover->frame;
    picture_sample(&handover->frame, decoded,
                   for_lookout ? lookout_shape(decoded->shape) : decoded->shape);
    const size_t bytes = frame_bytes(frame->shape);
    return scratch_file_write(&handover->file, (int64_t)bytes * handover->count++, frame->data,
                              bytes);
}

bool handover_get(Handover *handover, int index)
{
    const size_t bytes = frame_bytes(handover->frame.shape);
    return (index < handover->count ||
            fail("a source has more frames than the %d of one before it", handover->count)) &&
           scratch_file_read(&handover->file, (int64_t)bytes * index, handover->frame.data, bytes);
}

void handover_free(Handover *handover)
{
    if (handover->count)
        scratch_file_close(&handover->file);
    picture_free(&handover->frame);
}
