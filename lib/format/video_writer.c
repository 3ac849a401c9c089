#include "format/video_writer.h"

struct VideoWriter {
    Output *output;
    VideoFormat format;
    bool begun;
    Picture converted; /* only its chroma is used */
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

static bool write_headers(VideoWriter *video)
{
    Buffer headers = {0};
    if (!video->begun)
        y4m_add_header(&headers, &video->format);
    video->begun = true;
    buffer_printf(&headers, "FRAME\n");
    const bool ok = output_buffer(video->output, &headers);
    buffer_free(&headers);
    return ok;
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
    return (!video->format.y4m || write_headers(video)) &&
           output_write(video->output, picture->data, luma) &&
           output_write(video->output, chroma->data + luma, frame_bytes(shape) - luma);
}

void video_writer_free(VideoWriter *video)
{
    if (video)
        picture_free(&video->converted);
    free(video);
}
