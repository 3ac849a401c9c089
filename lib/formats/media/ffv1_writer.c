#include "formats/media/ffv1_writer.h"

#include "pack/frame_coder.h"

enum { KEYINT = 24 };

struct Ffv1Writer {
    Muxer *muxer;
    VideoFormat format;
    WriteSettings request;
    Pool *pool;
    Picture
        first; /* held until it is known whether more follow, since a still takes a short header */
    FrameCoder *coder;
    Buffer bytes;
    AVPacket *packet;
    int64_t frames;
};

Ffv1Writer *ffv1_writer_new(Muxer *muxer, const VideoFormat *format, const WriteSettings *request)
{
    Ffv1Writer *writer = allocate(1, sizeof *writer);
    *writer = (Ffv1Writer){.muxer = muxer,
                           .format = *format,
                           .pool = pool_new(request->threads),
                           .request = *request,
                           .packet = allocated(av_packet_alloc())};
    return writer;
}

void ffv1_writer_free(Ffv1Writer *writer)
{
    if (!writer)
        return;
    frame_coder_free(writer->coder);
    pool_free(writer->pool);
    picture_free(&writer->first);
    buffer_free(&writer->bytes);
    av_packet_free(&writer->packet);
    free(writer);
}

static bool code(Ffv1Writer *writer, const Picture *picture)
{
    AVPacket *packet = writer->packet;
    bool key_frame;
    buffer_clear(&writer->bytes);
    if (!frame_coder_code(writer->coder, picture, &writer->bytes, &key_frame))
        return false;
    if (av_new_packet(packet, (int)writer->bytes.length) < 0)
        allocated(NULL);
    memcpy(packet->data, writer->bytes.text, writer->bytes.length);
    packet->pts = packet->dts = writer->frames++;
    packet->flags = key_frame ? AV_PKT_FLAG_KEY : 0;
    return muxer_write(writer->muxer, packet);
}

static bool start(Ffv1Writer *writer, bool still)
{
    const VideoFormat *format = &writer->format;
    const FrameSettings settings = {.keyint = KEYINT,
                                    .frames = still ? 1 : KEYINT / 2,
                                    .aspect = {format->aspect[0], format->aspect[1]},
                                    .interlacing = format->interlacing,
                                    .effort = PACK_MEDIUM};
    writer->coder = frame_coder_new(writer->pool, &settings, &writer->first);
    frame_coder_record(writer->coder, &writer->bytes);
    AVCodecParameters *video = libav_depth_parameters(AV_CODEC_ID_FFV1, writer->first.shape,
                                                      writer->bytes.text, writer->bytes.length);
    if (format->aspect[0] && format->aspect[1])
        video->sample_aspect_ratio = (AVRational){format->aspect[0], format->aspect[1]};
    const bool ok = muxer_start(writer->muxer, video, format, &writer->request);
    avcodec_parameters_free(&video);
    return ok && code(writer, &writer->first);
}

bool ffv1_writer_add(Ffv1Writer *writer, const Picture *picture)
{
    if (writer->first.data)
        return (writer->coder || start(writer, false)) && code(writer, picture);
    writer->first = picture_new(luma_shape(picture->shape));
    memcpy(writer->first.data, picture->data, plane_bytes(picture->shape, 0));
    return true;
}

bool ffv1_writer_finish(Ffv1Writer *writer)
{
    return writer->coder || start(writer, true);
}
