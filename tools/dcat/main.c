/* dcat: reads and writes every kind of file, and converts depth. */
#include <math.h>

#include "common/clip.h"
#include "common/command.h"
#include "dcat/copy.h"
#include "formats/media/libav.h"
#include "formats/media/splice.h"

static CopySettings given = {.conversion = {.near = NAN, .far = NAN}};
static bool asked;

static const Option options[] = {
    {"--texture", NULL, "the video is texture, not depth", .flag = &given.texture},
    {"--guide", "TEXTURE", "enlarge the depth to this texture, along its edges",
     .text = &given.guide},
    {"--report", "FILE", "also write what was read as JSON", .text = &given.report},
    {"--times", "FILE", "also write each frame's time in seconds, one a line",
     .text = &given.times},
    {"--request", NULL, NULL, .flag = &asked}, /* the operands are then a Request */
    HEADING("Converting depth"),
    {"--metric", "mm|m|N", "the samples are distances, N to the metre; make levels",
     .text = &given.conversion.metric},
    {"--to-metric", "mm|m|N", "make distances of the levels", .text = &given.conversion.to_metric},
    {"--near", "Z", "metres to the highest level (the nearest in the clip)",
     .distance = &given.conversion.near},
    {"--far", "Z", "metres to level 0, or inf (the farthest in the clip)",
     .distance = &given.conversion.far},
    {"--bits", "N", "scale to this bit depth", .integer = &given.conversion.bits, .low = MIN_BITS,
     .high = MAX_BITS},
    {"--invert", NULL, "near is dark in the input", .flag = &given.conversion.invert},
    {0},
};

static bool run(const CommandLine *line)
{
    char standard_input[] = "-";
    CopySettings settings = given;
    Request request;
    settings.video = video_flags();
    settings.output = line->output;
    settings.parts = line->count ? line->operands : (char *[]){standard_input};
    settings.part_count = line->count ? line->count : 1;
    libav_listen();
    if (asked)
        return request_from_words(line->operands, line->count, &request) &&
               serve(settings, request);
    for (int i = 0; line->count > 1 && i < line->count; i++)
        protect_video(line->operands[i]);
    if (line->count < 2 || options_given_besides(" -o --texture --threads ") ||
        !can_splice(line->operands, line->count, line->output))
        return copy_video(&settings);
    const Output *output = output_open(line->output, NULL);
    return output && splice_files(line->operands, line->count, output, line->output);
}

const Command command = {
    .name = "dcat",
    .usage = "[OPTION]... [VIDEO]...",
    .summary = "Copy video from any kind of file to any other, and convert depth.",
    .options = {options, video_options, video_role_options, container_options, chroma_options},
    .most_operands = MAX_FRAME,
    .run = run};
