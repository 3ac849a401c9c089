#include "formats/video/plain_video.h"

#include <inttypes.h>
#include <string.h>

#include "base/limits.h"

static const char frame_mark[] = "FRAME";

static bool read_header_line(VideoReader *video, Buffer *line)
{
    Input *input = video->input;
    buffer_clear(line);
    while (line->length <= MAX_LINE) {
        if (!input_fill(input, 1))
            return false;
        if (!input_buffered(input))
            return fail("%s: frame %d: is cut off in its header", video->name, video->frames);
        const int c = input->buffer[input->start++];
        if (c == '\n')
            return true;
        buffer_add_char(line, c ? c : '?');
    }
    return fail("%s: frame %d: a Y4M header is longer than the limit of %d bytes", video->name,
                video->frames, MAX_LINE);
}

static bool not_whole_frames(const VideoReader *video, uint64_t length)
{
    const Shape shape = video->laid;
    const bool gray = shape.chroma != CHROMA_400 && length % plane_bytes(shape, 0) == 0;
    return fail(
        "%s: %" PRIu64 " bytes are not whole frames of %s, which have %zu bytes; %s", video->name,
        length, shape_name(shape).text, frame_bytes(shape),
        gray ? "they fit 4:0:0, so try " SETTING("format") " gray for 8 bits, or gray16le for 16"
             : "the last is cut off, or " SETTING("size") " or " SETTING("format") " is wrong");
}

bool plain_open_raw(VideoReader *video)
{
    static const char plan_start[] = "{\"format\":";
    const Input *input = video->input;
    if (input_holds(input, 0, plan_start, strlen(plan_start)))
        return fail("%s: is a plan, expected video", video->name);
    if (!video->hint.shape.width)
        return fail("%s: has no Y4M signature; raw video needs " SETTING("size") " WxH",
                    video->name);
    video->format = (VideoFormat){.shape = video->laid = video->hint.shape};
    const uint64_t length = (uint64_t)input->unread + input_buffered(input);
    return !input_is_file(input) || length % frame_bytes(video->hint.shape) == 0 ||
           not_whole_frames(video, length);
}

bool plain_open_y4m(VideoReader *video)
{
    Buffer line = {0};
    const bool ok =
        read_header_line(video, &line) &&
        (y4m_parse_header(line.text, &video->format) || fail_at("%s: Y4M header", video->name));
    buffer_free(&line);
    return ok;
}

static bool read_frame_mark(VideoReader *video)
{
    Input *input = video->input;
    const size_t length = strlen(frame_mark);
    if (!input_fill(input, length))
        return false;
    if (input_buffered(input) >= length && !input_holds(input, 0, frame_mark, length))
        return fail("%s: frame %d: does not begin with FRAME; the header's %s may be wrong",
                    video->name, video->frames, shape_name(video->laid).text);
    Buffer line = {0};
    const bool ok = read_header_line(video, &line);
    const char *time = ok && video->media ? strstr(line.text, Y4M_TIME_TAG) : NULL;
    video_take_time(video, time ? strtoll(time + strlen(Y4M_TIME_TAG), NULL, 10) : NO_TIME, false);
    buffer_free(&line);
    return ok;
}

static bool check_bit_depth(const VideoReader *video)
{
    const int bits = video->laid.bits;
    const uint8_t *data = video->frame.data;
    const size_t size = frame_bytes(video->laid);
    if (bits == 8 || bits >= 16)
        return true;
    uint8_t high = 0;
    for (size_t i = 1; i < size; i += 2)
        high |= data[i];
    for (size_t i = 0; high >> (bits - 8) && i < size; i += 2)
        if (data[i + 1] >> (bits - 8))
            return fail("%s: frame %d: sample %zu is %d, above the %d that %d bits hold",
                        video->name, video->frames, i / 2, data[i] | data[i + 1] << 8,
                        (1 << bits) - 1, bits);
    return true;
}

/* Three frames of 4:0:0 are as long as two of 4:2:0, so the length alone cannot tell them apart. */
static bool check_guessed_format(const VideoReader *video)
{
    const Shape shape = video->laid;
    if (video->format.y4m || !video->hint.guessed || !video->hint.reading.depth ||
        video->hint.reading.packed)
        return true;
    const uint8_t *chroma = picture_row(&video->frame, 1, 0);
    if ((*chroma == 0 || *chroma == 127 || *chroma == 128) &&
        !memcmp(chroma, chroma + 1, 2 * plane_bytes(shape, 1) - 1))
        return true;
    return fail(
        "%s: frame %d: read as the default yuv420p (4:2:0), its chroma is not blank; give " SETTING(
            "format") " gray or gray16le for 4:0:0, a format such as yuv420p16le for more bits, "
                      "or " SETTING("format") " "
                                              "yuv420p to confirm",
        video->name, video->frames);
}

static bool read_samples(VideoReader *video)
{
    const size_t size = frame_bytes(video->laid);
    size_t got = (size_t)video->input->unread + input_buffered(video->input);
    if ((video->frame.data = input_map(video->input, size)))
        return true;
    /* A file shows that it is too short without any memory being spent on the frame. */
    if (!input_is_file(video->input) || got >= size) {
        if (!video->storage)
            video->storage = allocate(size, 1);
        video->frame.data = video->storage;
        if (!input_read(video->input, video->storage, size, &got))
            return false;
    }
    if (got == size)
        return true;
    if (!video->format.y4m)
        return not_whole_frames(video, (uint64_t)video->frames * size + got);
    return fail("%s: frame %d: is cut off: %zu bytes of %zu", video->name, video->frames, got,
                size);
}

Next plain_read_frame(VideoReader *video)
{
    if (!input_fill(video->input, 1))
        return NEXT_ERROR;
    if (!input_buffered(video->input))
        return video->frames
                   ? NEXT_END
                   : fail_next("%s: is empty: 0 frames, expected at least 1", video->name);
    if (video->frames == MAX_FRAME)
        return fail_next("%s: has more than the limit of %d frames", video->name, MAX_FRAME);
    if ((video->format.y4m && !read_frame_mark(video)) || !read_samples(video) ||
        !check_bit_depth(video) || !check_guessed_format(video))
        return NEXT_ERROR;
    return NEXT_OK;
}

/* Each Y4M frame has a header of its own length, so those are still read. A frame that is cut off
 * is left for plain_read_frame() to tell of. */
bool plain_seek_frames(VideoReader *video, int wanted)
{
    Input *input = video->input;
    const int64_t size = (int64_t)frame_bytes(video->laid);
    while (video->frames < wanted) {
        const int64_t at = input_tell(input),
                      end = at + input->unread + (int64_t)input_buffered(input);
        if (end - at < size)
            break;
        if (video->format.y4m && !read_frame_mark(video))
            return false;
        const int64_t next = input_tell(input) + size;
        if (next > end)
            return input_seek(input, at);
        if (size <= (int64_t)input_buffered(input))
            input->start += size;
        else if (!input_seek(input, next))
            return false;
        video->frames++;
    }
    return true;
}

int64_t video_length_estimate(const VideoReader *video)
{
    const Input *input = video->input;
    const size_t frame = frame_bytes(video->laid) + (video->format.y4m ? sizeof frame_mark : 0);
    if (video->media || !input_is_file(input))
        return 0;
    return video->frames + (input->unread + (int64_t)input_buffered(input)) / (int64_t)frame;
}
