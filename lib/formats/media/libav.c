#include "formats/media/libav.h"

#include <libavutil/pixdesc.h>
#include <stdatomic.h>
#include <sys/stat.h>
#include <unistd.h>

static char complaint[256];
static atomic_int complained; /* 1 while it is being written, and then 2 */

__attribute__((format(printf, 3, 0))) static void take_log(void *from, int level,
                                                           const char *format, va_list arguments)
{
    (void)from;
    const bool harmless =
        strstr(format, "APP fields") || strstr(format, "SEI"); /* not about the samples */
    if (level > AV_LOG_ERROR || harmless ||
        !atomic_compare_exchange_strong(&complained, &(int){0}, 1))
        return;
    vsnprintf(complaint, sizeof complaint, format, arguments);
    complaint[strcspn(complaint, "\n")] = '\0';
    complained = 2;
}

void libav_listen(void)
{
    av_log_set_callback(take_log);
    complained = 0;
}

const char *libav_complaint(void)
{
    return complained == 2 ? complaint : NULL;
}

bool libav_check(int status, const char *name, const char *what)
{
    return status >= 0 || fail("%s: %s: %s", name, what,
                               libav_complaint() ? libav_complaint() : av_err2str(status));
}

void read_scale_note(const char *value, DepthScale *scale)
{
    if (value && !strncmp(value, SCALE_LEAD, strlen(SCALE_LEAD)))
        parse_scale(value + strlen(SCALE_LEAD), scale);
}

/* A file is read by position, since other readers may share its descriptor. */
typedef struct {
    int descriptor;
    bool writing;
    int64_t position;
} Handle;

static int read_bytes(void *context, uint8_t *bytes, int count)
{
    Handle *handle = context;
    const ssize_t got = pread(handle->descriptor, bytes, count, handle->position);
    handle->position += got > 0 ? got : 0;
    return got < 0 ? AVERROR(errno) : got ? (int)got : AVERROR_EOF;
}

#if LIBAVFORMAT_VERSION_MAJOR < 61
typedef uint8_t WrittenByte;
#else
typedef const uint8_t WrittenByte;
#endif

static int write_bytes(void *context, WrittenByte *bytes, int count)
{
    const Handle *handle = context;
    for (ssize_t done = 0, wrote; done < count; done += wrote)
        if ((wrote = write(handle->descriptor, bytes + done, count - done)) < 0)
            return AVERROR(errno);
    return count;
}

static int64_t seek_bytes(void *context, int64_t offset, int whence)
{
    Handle *handle = context;
    struct stat file;
    whence &= ~AVSEEK_FORCE;
    if (fstat(handle->descriptor, &file) != 0)
        return AVERROR(errno);
    if (whence == AVSEEK_SIZE)
        return file.st_size;
    if (handle->writing)
        return (offset = lseek(handle->descriptor, offset, whence)) < 0 ? AVERROR(errno) : offset;
    return handle->position = offset + (whence == SEEK_END   ? file.st_size
                                        : whence == SEEK_CUR ? handle->position
                                                             : 0);
}

AVIOContext *libav_io(int descriptor, bool writing)
{
    enum { SIZE = 1 << 16 };
    Handle *handle = allocate(1, sizeof *handle);
    *handle = (Handle){descriptor, writing, 0};
    return allocated(avio_alloc_context(allocated(av_malloc(SIZE)), SIZE, writing, handle,
                                        writing ? NULL : read_bytes, writing ? write_bytes : NULL,
                                        lseek(descriptor, 0, SEEK_CUR) < 0 ? NULL : seek_bytes));
}

void libav_io_free(AVIOContext **io)
{
    if (*io) {
        av_freep(&(*io)->buffer);
        free((*io)->opaque);
    }
    avio_context_free(io);
}

enum AVPixelFormat libav_format(Shape shape)
{
    return av_get_pix_fmt(strchr(shape_name(shape).text, ' ') + 1);
}

bool libav_convert(struct SwsContext **scaler, AVFrame *to, const AVFrame *from)
{
    *scaler = sws_getCachedContext(
        *scaler, from->width, from->height, from->format, from->width, from->height, to->format,
        SWS_BICUBIC | SWS_ACCURATE_RND | SWS_BITEXACT | SWS_FULL_CHR_H_INT | SWS_FULL_CHR_H_INP,
        NULL, NULL, NULL);
    if (!*scaler)
        return fail("cannot convert %s to %s", av_get_pix_fmt_name(from->format),
                    av_get_pix_fmt_name(to->format));
    /* Releases of FFmpeg differ in what they take for a matrix that is not named. */
    const bool named = from->colorspace && from->colorspace != AVCOL_SPC_UNSPECIFIED;
    const int *matrix = sws_getCoefficients(named ? (int)from->colorspace : SWS_CS_ITU601);
    sws_setColorspaceDetails(*scaler, matrix, from->color_range == AVCOL_RANGE_JPEG, matrix,
                             to->color_range == AVCOL_RANGE_JPEG, 0, 1 << 16, 1 << 16);
    sws_scale(*scaler, (const uint8_t *const *)from->data, from->linesize, 0, from->height,
              to->data, to->linesize);
    return true;
}

AVCodecParameters *libav_depth_parameters(enum AVCodecID codec, Shape shape, const void *header,
                                          size_t size)
{
    AVCodecParameters *video = allocated(avcodec_parameters_alloc());
    video->codec_type = AVMEDIA_TYPE_VIDEO;
    video->codec_id = codec;
    video->width = shape.width;
    video->height = shape.height;
    video->color_range = AVCOL_RANGE_JPEG;
    video->extradata = allocated(av_mallocz(size + AV_INPUT_BUFFER_PADDING_SIZE));
    video->extradata_size = (int)size;
    memcpy(video->extradata, header, size);
    return video;
}

void libav_wrap(AVFrame *frame, const Picture *picture)
{
    const Shape shape = picture->shape;
    frame->width = shape.width;
    frame->height = shape.height;
    frame->format = libav_format(shape);
    for (int plane = 0; plane < plane_count(shape); plane++) {
        frame->data[plane] = picture_row(picture, plane, 0);
        frame->linesize[plane] = plane_width(shape, plane) * (int)sample_bytes(shape);
    }
}

#define IN_PARAMETERS (LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 31, 100))

const void *side_data_find(const AVStream *stream, enum AVPacketSideDataType type, size_t *size)
{
#if IN_PARAMETERS
    const AVPacketSideData *data = av_packet_side_data_get(
        stream->codecpar->coded_side_data, stream->codecpar->nb_coded_side_data, type);
    *size = data ? data->size : 0;
    return data ? data->data : NULL;
#elif LIBAVFORMAT_VERSION_MAJOR < 59
    int bytes = 0;
    const void *data = av_stream_get_side_data(stream, type, &bytes);
    *size = (size_t)bytes;
    return data;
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
