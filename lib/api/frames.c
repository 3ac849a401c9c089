/* The public calls for single frames. */
#include "api/call.h"
#include "pack/frame/frame.h"
#include "pack/units.h"

size_t depthopt_encode_bound(const depthopt_frame *frame)
{
    const FrameHeader header =
        frame ? (FrameHeader){frame->width, frame->height, (int)frame->type, 0, 0, 0}
              : (FrameHeader){0};
    return frame_check_header(&header) ? frame_bound(&header) : 0;
}

typedef struct {
    const depthopt_frame *frame;
    const char *unit, *tolerance;
    uint8_t *bytes;
    size_t capacity, *size;
} Encoding;

static bool encode(void *context)
{
    const Encoding *call = context;
    Rows rows;
    if (!rows_of_frame(call->frame, &rows) || !check_given(call->bytes, "pointer to the bytes") ||
        !check_given(call->size, "pointer to the size"))
        return false;
    FrameHeader header = {rows.width, rows.height, rows.sample_bytes, 0, 0, 0};
    double share = 0;
    if ((call->unit && !read_unit(call->unit, &header.unit)) ||
        (call->tolerance && !read_tolerance(call->tolerance, &header.millimetres, &share)))
        return false;
    header.percent = 100 * share;
    if (!frame_check_header(&header))
        return false;
    if (call->capacity < frame_bound(&header))
        return fail_usage("the capacity is %zu bytes, and this frame needs %zu", call->capacity,
                          frame_bound(&header));
    *call->size = frame_encode(call->bytes, &header, rows.first, rows.stride);
    return true;
}

depthopt_status depthopt_encode(const depthopt_frame *frame, const char *unit,
                                const char *tolerance, void *bytes, size_t capacity, size_t *size,
                                depthopt_error *error)
{
    if (size)
        *size = 0;
    return run_call(NULL, encode, &(Encoding){frame, unit, tolerance, bytes, capacity, size},
                    error);
}

typedef struct {
    const uint8_t *bytes;
    size_t size;
    const depthopt_frame *frame;
    depthopt_info *info;
} Decoding;

static bool read_header(const Decoding *call, FrameHeader *header)
{
    return (!call->size || check_given(call->bytes, "pointer to the bytes")) &&
           frame_read_header(call->bytes, call->size, header);
}

static bool inspect(void *context)
{
    const Decoding *call = context;
    FrameHeader header;
    if (!check_given(call->info, "pointer to the info") || !read_header(call, &header))
        return false;
    *call->info = (depthopt_info){
        header.width,       header.height, (depthopt_type)header.sample_bytes, 1, header.unit,
        header.millimetres, header.percent};
    return true;
}

depthopt_status depthopt_inspect(const void *bytes, size_t size, depthopt_info *info,
                                 depthopt_error *error)
{
    return run_call(NULL, inspect, &(Decoding){bytes, size, NULL, info}, error);
}

static bool decode(void *context)
{
    const Decoding *call = context;
    FrameHeader header;
    Rows rows;
    return rows_of_frame(call->frame, &rows) && read_header(call, &header) &&
           check_frame_fits(&rows, header.width, header.height, header.sample_bytes) &&
           frame_decode(call->bytes, call->size, &header, rows.first, rows.stride);
}

depthopt_status depthopt_decode(const void *bytes, size_t size, const depthopt_frame *frame,
                                depthopt_error *error)
{
    return run_call(NULL, decode, &(Decoding){bytes, size, frame, NULL}, error);
}
