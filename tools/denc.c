/* denc: codes depth as HEVC, choosing by the rendered view. */
#include "cli/command.h"
#include "cli/encode_report.h"
#include "cli/encode_sources.h"

static int qp = 39, preset = PRESET_MEDIUM, keyint = 24, monochrome, coded_bits = -1;
static const char *decoded_path, *report_path;

static const Option options[] = {
    {"--qp", "Q", "views about as good as from x265 at this QP (39)", .integer = &qp,
     .high = MAX_QP},
    {"--preset", "fast|medium|slow", "how hard to search (medium)", .choice = &preset},
    {"--keyint", "N", "a picture to seek to every N frames (24)", .integer = &keyint, .low = 1,
     .high = MAX_FRAME},
    {"--chroma", "420|400", "chroma format of the stream (420)", .choice = &monochrome},
    {"--coded-bits", "8|10|12", "its bit depth (8, or 10 for deeper depth)", .choice = &coded_bits},
    {"--decoded", "FILE", "also write the depth as a decoder gives it", .text = &decoded_path},
    {"--report", "FILE", "also write each frame's bytes and view error as JSON",
     .text = &report_path},
    {0},
};

typedef struct {
    EncodeSources sources;
    EncoderSettings settings;
    Encoder *encoder;
    Output *stream;
    VideoWriter *decoded_writer;
    Picture decoded;
    EncodeReport report;
} Run;

static EncoderSettings settings_for(const VideoFormat *depth)
{
    const int bits = coded_bits >= 0 ? 8 + 2 * coded_bits : depth->shape.bits > 8 ? 10 : 8;
    const bool timed = depth->rate[0] && depth->rate[1];
    return (EncoderSettings){.shape = {depth->shape.width, depth->shape.height, bits,
                                       monochrome ? CHROMA_400 : CHROMA_420},
                             .rate = {timed ? depth->rate[0] : 25, timed ? depth->rate[1] : 1},
                             .aspect = {depth->aspect[0], depth->aspect[1]},
                             .keyint = keyint,
                             .qp = qp,
                             .preset = preset};
}

static bool prepare(Run *run)
{
    const VideoReader *depth = run->sources.own.depth;
    run->settings = settings_for(&depth->format);
    if (!(run->encoder = encoder_new(clip_pool(&run->sources.clip), &run->settings)))
        return fail_at("%s", depth->name);
    if (!(run->stream = output_open(output_path, NULL)))
        return false;
    if (output_is_terminal(run->stream))
        return fail_usage("will not write a stream to a terminal; redirect it or give -o");
    if (decoded_path)
        run->decoded = picture_new(run->settings.shape);
    return (!decoded_path ||
            (run->decoded_writer = create_map(decoded_path, depth, run->settings.shape))) &&
           (!report_path || (run->report.output = output_open(report_path, NULL)));
}

/* A batch ends with the frame last read. */
static bool write_batch(Run *run, const Batch *batch)
{
    int frames[2];
    selected_frames(frames);
    bool ok = !batch->count || output_buffer(run->stream, &batch->stream);
    for (int i = 0; ok && i < batch->count; i++) {
        if (decoded_path)
            encoder_decoded(run->encoder, i, &run->decoded);
        ok = (!decoded_path || video_write(run->decoded_writer, &run->decoded)) &&
             (!report_path ||
              encode_report_frame(&run->report, frames[0] + run->report.frames, &batch->frames[i]));
    }
    return ok;
}

static bool add_frame(Run *run)
{
    const EncodeSources *sources = &run->sources;
    const SourceFrame own = encode_source_frame(&sources->own);
    if (!sources->has_other)
        return write_batch(run, encoder_add(run->encoder, &own, NULL));
    const SourceFrame other = encode_source_frame(&sources->other);
    return write_batch(run, encoder_add(run->encoder, &own, &other));
}

static bool finish(Run *run)
{
    if (!write_batch(run, encoder_finish(run->encoder)))
        return false;
    Level level;
    if (!encoder_level(run->encoder, &level))
        command_warn(
            "the stream has more bits than its HEVC level, %g, allows; a hardware decoder may "
            "refuse it, so raise --qp",
            level.idc / 30.0);
    return !report_path || encode_report_close(&run->report, &run->settings, level);
}

static bool run_command(char **operands, int count)
{
    Run run = {0};
    Next next = NEXT_ERROR;
    bool ok = encode_sources_open(&run.sources, count ? operands[0] : NULL) && prepare(&run);
    while (ok && (next = encode_sources_next(&run.sources)) == NEXT_OK)
        ok = add_frame(&run);
    ok = ok && next == NEXT_END && finish(&run);
    video_writer_free(run.decoded_writer);
    picture_free(&run.decoded);
    encoder_free(run.encoder);
    encode_sources_close(&run.sources);
    return ok;
}

int main(int argc, char **argv)
{
    (void)argc;
    static const Option *const tables[] = {
        options,      encode_source_options, plan_options,       camera_options,
        view_options, video_options,         video_role_options, container_options,
        NULL};
    static const Command command = {
        .name = "denc",
        .usage = "--texture FILE [OPTION]... [DEPTH]",
        .summary = "Code depth video as HEVC, choosing every block by the views that it renders.",
        .options = tables,
        .most_operands = 1,
        .run = run_command,
    };
    return command_main(&command, argv);
}
