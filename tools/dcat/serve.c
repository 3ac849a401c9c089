/* What dcat does for the other commands. */
#include "common/command.h"
#include "dcat/copy.h"
#include "formats/media/decoder.h"
#include "formats/media/muxer.h"
#include "formats/media/tracks.h"

static Input *open_standard_input(const Request *request)
{
    Input *input = input_open("-");
    if (input)
        input_rename(input, request->name);
    return input;
}

static bool list_times(const Request *request)
{
    Input *input = open_standard_input(request);
    Decoder *decoder = input ? decoder_open(input, &request->reading, 1) : NULL;
    Times times = {0};
    Buffer text = {0};
    bool ok = decoder && decoder_list_times(decoder, &times);
    times_sort(&times);
    for (size_t i = 0; i < times.count; i++) {
        buffer_add_time(&text, times.at[i]);
        buffer_add_char(&text, '\n');
    }
    ok = ok && output_whole("-", text.text, text.length);
    buffer_free(&text);
    times_free(&times);
    decoder_close(decoder);
    input_close(input);
    return ok;
}

static bool check_both(const char *path)
{
    Input *input = input_open(path);
    const bool photo = input && input_fill(input, LONG_SIGNATURE_BYTES) &&
                       is_picture_kind(kind_by_content(input, false));
    Decoder *decoder = photo ? decoder_open(input, &(ReadSettings){.depth = true}, 1) : NULL;
    AVFormatContext *container = NULL;
    const bool ok = photo ? decoder && (decoder_has_both(decoder) ||
                                        fail("%s: has no depth map inside, as an iPhone's portrait "
                                             "or a JPEG with GDepth has; name its depth too",
                                             path))
                          : (input && demuxer_open(&container, input) && track_at(container, 1)) ||
                                fail("%s: is no file with two video tracks", path);
    decoder_close(decoder);
    demuxer_close(&container);
    input_close(input);
    return ok;
}

static bool mux(const Request *request)
{
    Input *input = open_standard_input(request);
    const Output *output = input ? output_open("-", NULL) : NULL;
    const bool ok = output && mux_stream(input, output, request);
    input_close(input);
    return ok;
}

/* The command that asks has read the flags, and the request says what came of them. */
static void follow_request(CopySettings *settings, const Request *request)
{
    const ReadSettings *reading = &request->reading;
    VideoSettings *video = &settings->video;
    const bool writes = request->job == JOB_WRITE;
    settings->texture = !(writes ? request->writing.depth : reading->depth);
    settings->output = writes ? request->name : "-";
    video->range = settings->texture
                       ? -1
                       : (writes || reading->distances ? RANGE_FULL : (int)reading->range) - 1;
    video->track = reading->has_track ? reading->track : -1;
    video->channel = reading->channel;
    video->packed = (int)reading->packed - 1;
    video->seek_to = reading->seek_to;
    video->threads = request->threads;
    settings->conversion.cameras = reading->cameras;
}

static bool copy_as_asked(CopySettings *settings, const Request *request)
{
    const bool piped =
        request->job == JOB_WRITE || (request->job == JOB_READ && !request->is_series);
    char *path = copy_string(piped ? "-" : request->name);
    if (request->job == JOB_READ || request->job == JOB_WRITE)
        follow_request(settings, request);
    settings->texture |= request->job == JOB_TEXTURE;
    settings->parts = &path;
    settings->part_count = 1;
    settings->request = request;
    const bool ok = copy_video(settings);
    settings->parts = NULL;
    free(path);
    return ok;
}

bool serve(CopySettings settings, Request request)
{
    if (request.job < JOB_DEPTH)
        command_answers_parent();
    Input *origin = request.has_origin ? input_adopt(ORIGIN_DESCRIPTOR, "the texture") : NULL;
    request.writing.origin = origin;
    const bool ok = request.job == JOB_TIMES    ? list_times(&request)
                    : request.job == JOB_TRACKS ? check_both(request.name)
                    : request.job == JOB_MUX    ? mux(&request)
                                                : copy_as_asked(&settings, &request);
    input_close(origin);
    return ok;
}
