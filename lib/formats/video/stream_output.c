#include "formats/video/stream_output.h"

#include "formats/video/file_kinds.h"
#include "formats/video/output_names.h"

bool stream_open(StreamOutput *stream, const char *path, const MediaRequest *request)
{
    const FileKind kind = kind_by_name(path);
    const RequestWord word = request_word(request);
    if (request->carries == CARRY_PICTURE && !is_media_name(path))
        return fail_usage("--pack needs -o with a .mp4, .mov or .mkv file");
    if (kind > KIND_MATROSKA || has_extension(path, " .y4m" RAW_EXTENSIONS) ||
        !check_writable_name(path))
        return fail_usage("%s: cannot hold HEVC; name a .mp4, .mov, .mkv or .hevc file", path);
    stream->output =
        is_media_name(path)
            ? child_start_writer(&stream->child, path,
                                 (const char *[]){"--gateway=mux", "-o", path, word.text, NULL})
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
    const bool ok = (!stream->child.child || output_write(stream->output, head, sizeof *head)) &&
                    output_write(stream->output, bytes, (size_t)head->bytes);
    if (!ok)
        stream_finish(stream);
    return ok;
}

void stream_close(StreamOutput *stream)
{
    child_stop(&stream->child);
}
