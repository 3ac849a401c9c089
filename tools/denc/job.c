#include "denc/job.h"

#include "base/number.h"
#include "denc/report.h"
#include "encode/rate_control.h"
#include "encode/tuning.h"
#include "formats/video/file_kinds.h"
#include "formats/video/stream_output.h"

typedef struct {
    EncodeRequest request;
    EncodeSources *sources;
    const EncodeOutputs *outputs;
    EncoderSettings settings;
    Encoder *encoder;
    RateControl *control; /* for --bitrate */
    Scene scene;          /* on its way there */
    ScaleText note;
    StreamOutput stream;
    int written; /* frames */
    double bytes, texture_error;
    VideoWriter *decoded_writer;
    Picture decoded;
    EncodeReport report;
} Run;

static bool open_stream(Run *run)
{
    const EncodeSources *sources = run->sources;
    const VideoReader *texture =
        sources->rig.count ? sources->rig.textures[0] : sources->own.texture;
    const bool pack = run->outputs->pack;
    if (pack && !(texture && texture->sound && !options_given("--packed")))
        return fail_usage(
            "--pack copies the texture, which must be a container of its own, such as an MP4");
    if (pack && (video_flags.skip || video_flags.frames || video_flags.fps))
        return fail_usage(
            "--pack copies the whole texture, so --skip, --frames and --fps cannot go with it");
    if (pack)
        clip_lead(&run->sources->clip, texture);
    MediaRequest request =
        clip_request(&sources->clip, pack ? texture : encode_sources_depth(sources), ROLE_DEPTH);
    request.carries = pack ? CARRY_PICTURE : CARRY_TIMES;
    if (!is_media_name(run->outputs->stream))
        run->sources->clip.evenly_timed = "a bare stream";
    return stream_open(&run->stream, run->outputs->stream, &request);
}

static bool prepare(Run *run)
{
    const VideoReader *depth = encode_sources_depth(run->sources);
    run->settings = encode_flags_settings(&depth->format);
    run->settings.bitrate = 1000 * run->request.bitrate;
    VideoFormat decoded = depth->format;
    decoded.shape = run->settings.shape;
    decoded.range = RANGE_FULL;
    decoded.scale.zero_invalid |=
        geometry_flags.zero_invalid ||
        (run->sources->rig.count && run->sources->rig.views->rows->zero_invalid);
    run->note = scale_text(decoded.scale);
    run->settings.note = *run->note.text ? run->note.text : NULL;
    Pool *pool = clip_pool(&run->sources->clip);
    run->request.goal.measured = run->report.has_views =
        run->outputs->report && run->sources->has_views;
    if (!(run->encoder = encoder_new(pool, &run->settings)))
        return fail_at("%s", depth->name);
    if (run->request.bitrate > 0 &&
        !(run->control = rate_control_new(pool, run->encoder, &run->settings)))
        return false;
    if (!open_stream(run))
        return false;
    if (run->outputs->decoded || run->outputs->handed)
        run->decoded = picture_new(run->settings.shape);
    return (!run->outputs->decoded ||
            (run->decoded_writer = clip_create(&run->sources->clip, run->outputs->decoded, NULL,
                                               depth, decoded, ROLE_DEPTH))) &&
           (!run->outputs->report ||
            (run->report.output = output_open(run->outputs->report, NULL)));
}

static bool write_units(Run *run, const Batch *batch)
{
    const EncoderSettings *settings = &run->settings;
    const char *bytes = batch->stream.text;
    for (int i = 0; i < batch->count; i++) {
        const CodedFrame *frame = &batch->frames[batch->order[i]];
        const UnitHead head = {run->written + batch->order[i],
                               run->written + i - encoder_delay(run->encoder),
                               (int64_t)frame->bytes,
                               frame->type == SLICE_I,
                               settings->shape.width,
                               settings->shape.height,
                               {settings->rate[0], settings->rate[1]}};
        if (!stream_write(&run->stream, &head, bytes))
            return false;
        bytes += frame->bytes;
    }
    run->written += batch->count;
    return true;
}

static bool write_batch(Run *run, const Batch *batch)
{
    int frames[2];
    selected_frames(frames);
    run->bytes += (double)batch->stream.length;
    bool ok = write_units(run, batch);
    for (int i = 0; ok && i < batch->count; i++) {
        if (run->decoded.data)
            encoder_decoded(run->encoder, i, &run->decoded);
        ok = (!run->outputs->handed ||
              depth_cache_put(run->outputs->handed, &run->decoded, run->sources->rig.count)) &&
             (!run->outputs->decoded || video_write(run->decoded_writer, &run->decoded)) &&
             (!run->outputs->report ||
              encode_report_frame(&run->report, frames[0] + run->report.frames, &batch->frames[i]));
    }
    return ok;
}

static bool write_due_batches(Run *run)
{
    const Batch *batch;
    Next next;
    while ((next = rate_control_next(run->control, &batch)) == NEXT_OK)
        if (!write_batch(run, batch))
            return false;
    return next == NEXT_END;
}

/* The error is a mean over the last few dozen frames, so that one of them does not move the QP. */
static void suit_texture(Run *run)
{
    enum { MEMORY = 24 };
    run->texture_error += (encode_sources_texture_error(run->sources) - run->texture_error) /
                          min_int(run->sources->clip.done, MEMORY);
    run->request.qp = qp_for_texture(run->texture_error);
}

static bool add_frame(Run *run)
{
    Scene *scene = run->control ? &run->scene : encoder_next_scene(run->encoder);
    if (!encode_sources_hold(run->sources, &run->request.goal, run->settings.shape.bits, scene))
        return false;
    if (run->sources->clip.done == 1 && !encode_sources_are_steady(run->sources, &scene->steady))
        return false;
    if (run->request.suited && !run->control)
        suit_texture(run);
    return run->control ? rate_control_add(run->control, scene) && write_due_batches(run)
                        : write_batch(run, encoder_add(run->encoder, run->request.qp));
}

static bool finish(Run *run)
{
    if (!(run->control ? rate_control_end(run->control) && write_due_batches(run)
                       : write_batch(run, encoder_finish(run->encoder, run->request.qp))))
        return false;
    Level level;
    if (!encoder_level(run->encoder, &level))
        warn("the stream has more bits than its HEVC level, %g, allows; a hardware decoder may "
             "refuse it",
             level.idc / 30.0);
    return (!run->outputs->report || encode_report_close(&run->report, &run->settings, level)) &&
           stream_finish(&run->stream) && clip_finish(&run->sources->clip);
}

bool encode_job_run(EncodeRequest request, EncodeSources *sources, const EncodeOutputs *outputs,
                    double *kbits)
{
    Run run = {.request = request, .sources = sources, .outputs = outputs};
    Next next = NEXT_ERROR;
    bool ok = prepare(&run);
    while (ok && (next = encode_sources_next(sources)) == NEXT_OK)
        ok = add_frame(&run);
    ok = ok && next == NEXT_END && finish(&run);
    *kbits = ok ? kbits_a_second(run.bytes, sources->clip.done, &run.settings) : 0;
    stream_close(&run.stream);
    picture_free(&run.decoded);
    rate_control_free(run.control);
    scene_free(&run.scene);
    encoder_free(run.encoder);
    return ok;
}
