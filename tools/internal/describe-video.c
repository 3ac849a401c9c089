/* describe-video: tells a script a video's width, height, bits, chroma, frames and rate. */
#include "common/clip.h"
#include "common/command.h"

static bool run(const CommandLine *line)
{
    Clip clip = {.settings = video_flags()};
    VideoReader *video;
    Buffer text = {0};
    Next next = clip_add(&clip, line->operands[0], ROLE_TEXTURE, &video) ? NEXT_OK : NEXT_ERROR;
    while (next == NEXT_OK)
        next = clip_next(&clip);
    if (next == NEXT_END) {
        const VideoFormat *format = &video->format;
        int rate[2];
        rate_or_default(format, rate);
        buffer_printf(&text, "%d %d %d %d %d %d/%d\n", format->shape.width, format->shape.height,
                      format->shape.bits, (int)format->shape.chroma, clip.done, rate[0], rate[1]);
    }
    const bool ok = next == NEXT_END && output_whole(line->output, text.text, text.length);
    buffer_free(&text);
    clip_close(&clip);
    return ok;
}

const Command command = {.name = "describe-video",
                         .usage = "VIDEO",
                         .summary =
                             "Print a video's width, height, bits, chroma, frames and frame rate.",
                         .least_operands = 1,
                         .most_operands = 1,
                         .run = run};
