#include "formats/media/side_data.h"

#define IN_PARAMETERS (LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 31, 100))

const void *side_data_find(const AVStream *stream, enum AVPacketSideDataType type, size_t *size)
{
#if IN_PARAMETERS
    const AVPacketSideData *data = av_packet_side_data_get(
        stream->codecpar->coded_side_data, stream->codecpar->nb_coded_side_data, type);
    *size = data ? data->size : 0;
    return data ? data->data : NULL;
#else
    return av_stream_get_side_data(stream, type, size);
#endif
}

void side_data_add(AVStream *stream, enum AVPacketSideDataType type, const void *bytes, size_t size)
{
#if IN_PARAMETERS
    const AVPacketSideData *data = allocated(av_packet_side_data_new(
        &stream->codecpar->coded_side_data, &stream->codecpar->nb_coded_side_data, type, size, 0));
    memcpy(data->data, bytes, size);
#else
    memcpy(allocated(av_stream_new_side_data(stream, type, size)), bytes, size);
#endif
}

bool side_data_copy(AVStream *to, const AVStream *from, enum AVPacketSideDataType type)
{
    size_t size;
    if (side_data_find(to, type, &size))
        return true;
    const void *bytes = side_data_find(from, type, &size);
    if (bytes)
        side_data_add(to, type, bytes, size);
    return bytes;
}
