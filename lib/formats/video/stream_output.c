#include "formats/video/stream_output.h"

#include "formats/video/file_kinds.h"

bool stream_open(StreamOutput *stream, const char *path, Shape shape, const int rate[2],
                 const WriteSettings *writing)
{
    const FileKind kind = kind_by_name(path);
    const Request request = {.job = JOB_MUX,
                             .name = path,
                             .writing = *writing,
                             .width = shape.width,
                             .height = shape.height,
                             .rate = {rate[0], rate[1]}};
    if (writing->carries == CARRY_PICTURE && !is_media_name(path))
        return fail_usage(SETTING("pack") " needs -o with a .mp4, .mov or .mkv file");
    if (kind > KIND_MATROSKA || has_extension(path, " .y4m" RAW_EXTENSIONS) ||
        !check_writable_name(path))
        return fail_usage("%s: cannot hold HEVC; name a .mp4, .mov, .mkv or .hevc file", path);
    stream->output = is_media_name(path) ? child_start_writer(&stream->child, &request)
                                         : output_open(path, NULL);
    return stream->output &&
           (!output_is_terminal(stream->output) ||
            fail_usage("will not write a stream to a terminal; redirect it or give -o"));
}

bool stream_finish(StreamOutput *stream)
{
    return child_finish_writer(&stream->child, stream->output);
}

bool stream_write(StreamOutput *stream, const UnitHead *head, const void *bytes)
{
    Buffer line = {0};
    if (stream->child.process)
        buffer_printf(&line, "%d %d %d %d\n", head->shown, head->decoded, head->bytes,
                      head->seekable);
    const bool ok = output_and_free(stream->output, &line) &&
                    output_write(stream->output, bytes, (size_t)head->bytes);
    if (!ok)
        stream_finish(stream);
    return ok;
}

void stream_close(StreamOutput *stream)
{
    child_stop(&stream->child);
}
