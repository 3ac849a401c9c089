#include "formats/video/video_writer.h"

#include <inttypes.h>
#include <pthread.h>
#include <string.h>

#include "formats/video/child.h"

struct VideoWriter {
    Output *output;
    Child child;
    FrameSink sink;
    VideoFormat format;
    bool begun;
    bool timed;
    int64_t time;
    Picture converted;

    pthread_t thread;
    const Picture *pending; /* what the thread is writing */
    char *failure;          /* its error, since errors are kept for each thread */
    ErrorKind failure_kind;
};

VideoWriter *video_create(const char *path, const char *updated, const VideoFormat *format)
{
    Output *output = output_open(path, updated);
    if (!output)
        return NULL;
    if (output_is_terminal(output)) {
        error_set(ERROR_USAGE, "will not write video to a terminal (%s); redirect it or give -o",
                  output_name(output));
        return NULL;
    }
    output_set_failure_mark(output, format->y4m ? "FRAME\n" : "!"); /* a frame that is cut off */
    VideoWriter *video = allocate(1, sizeof *video);
    *video = (VideoWriter){.output = output, .format = *format};
    return video;
}

VideoWriter *video_create_on(FrameSink sink, const VideoFormat *format)
{
    VideoWriter *video = allocate(1, sizeof *video);
    *video = (VideoWriter){.sink = sink, .format = *format};
    return video;
}

VideoWriter *video_create_through_dcat(const char *path, const VideoFormat *format,
                                       const WriteSettings *request)
{
    const Request asked = {
        .job = JOB_WRITE, .name = path, .threads = request->threads, .writing = *request};
    VideoWriter *video = video_create_on((FrameSink){0}, format);
    video->format.y4m = true;
    if (!(video->output = child_start_writer(&video->child, &asked))) {
        video_writer_free(video);
        return NULL;
    }
    output_set_failure_mark(video->output, "FRAME\n");
    return video;
}

static bool write_headers(VideoWriter *video)
{
    Buffer headers = {0};
    if (!video->begun)
        y4m_add_header(&headers, &video->format);
    video->begun = true;
    if (video->timed)
        buffer_printf(&headers, "FRAME" Y4M_TIME_TAG "%" PRId64 "\n", video->time);
    else
        buffer_printf(&headers, "FRAME\n");
    return output_and_free(video->output, &headers);
}

void video_tell_time(VideoWriter *video, int64_t time)
{
    video->timed = true;
    video->time = time;
}

bool video_write(VideoWriter *video, const Picture *picture)
{
    const Shape shape = video->format.shape;
    const size_t luma = plane_bytes(shape, 0);
    const Picture *chroma = picture;
    if (shape.chroma != CHROMA_400 && shape.chroma != picture->shape.chroma) {
        if (!video->converted.data)
            video->converted = picture_new(shape);
        picture_copy_chroma(&video->converted, picture);
        chroma = &video->converted;
    }
    if (video->sink.write) {
        if (chroma != picture)
            memcpy(chroma->data, picture->data, luma);
        return video->sink.write(video->sink.context, &(Picture){shape, chroma->data});
    }
    const bool ok = (!video->format.y4m || write_headers(video)) &&
                    output_write(video->output, picture->data, luma) &&
                    output_write(video->output, chroma->data + luma, frame_bytes(shape) - luma);
    if (!ok)
        child_finish_writer(&video->child, video->output);
    return ok;
}

static void *write_pending(void *context)
{
    VideoWriter *video = context;
    if (!video_write(video, video->pending)) {
        video->failure = copy_string(error_message());
        video->failure_kind = error_kind();
    }
    return NULL;
}

static void wait_for_thread(VideoWriter *video)
{
    if (video->pending)
        pthread_join(video->thread, NULL);
    video->pending = NULL;
}

static bool flush(VideoWriter *video)
{
    wait_for_thread(video);
    if (video->failure)
        error_set(video->failure_kind, "%s", video->failure);
    return !video->failure;
}

bool video_write_behind(VideoWriter *video, const Picture *picture, bool behind)
{
    if (!flush(video))
        return false;
    video->pending = picture;
    if (behind && pthread_create(&video->thread, NULL, write_pending, video) == 0)
        return true;
    video->pending = NULL;
    return video_write(video, picture);
}

bool video_finish(VideoWriter *video)
{
    return flush(video) && child_finish_writer(&video->child, video->output) &&
           (!video->sink.finish || video->sink.finish(video->sink.context));
}

void video_writer_free(VideoWriter *video)
{
    if (!video)
        return;
    wait_for_thread(video);
    child_stop(&video->child);
    if (video->sink.close)
        video->sink.close(video->sink.context);
    picture_free(&video->converted);
    free(video->failure);
    free(video);
}
