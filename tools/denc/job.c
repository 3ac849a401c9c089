#include "denc/job.h"

#include "base/json.h"
#include "base/number.h"
#include "encode/cost/tones.h"
#include "encode/rate_control.h"
#include "encode/tuning.h"
#include "formats/video/file_kinds.h"
#include "formats/video/stream_output.h"

typedef struct {
    EncodeSettings asked;
    Inputs *inputs;
    const Source *source; /* that is coded */
    Clip *clip;
    const EncodeOutputs *outputs;
    EncoderSettings settings;
    Encoder *encoder;
    RateControl *control; /* for --bitrate */
    Scene scene;          /* on its way there */
    ScaleText note;
    char parallax[80];
    StreamOutput stream;
    int written; /* frames */
    double bytes, texture_error, view_error, joint_changes;
    VideoWriter *decoded_writer;
    Picture decoded;
    Output *report;
} Run;

static bool open_stream(Run *run)
{
    const VideoReader *texture = run->source->texture;
    const VideoSettings *video = &run->clip->settings;
    const bool pack = run->asked.pack;
    if (pack && !(texture && texture->container && video->packed < 0))
        return fail_usage(
            "--pack copies the texture, which must be a container of its own, such as an MP4");
    if (pack && (video->skip || video->frames || video->fps))
        return fail_usage(
            "--pack copies the whole texture, so --skip, --frames and --fps cannot go with it");
    if (pack)
        clip_lead(run->clip, texture);
    WriteSettings writing =
        clip_write_settings(run->clip, pack ? texture : run->source->depth, ROLE_DEPTH);
    writing.carries = pack ? CARRY_PICTURE : CARRY_TIMES;
    if (!is_media_name(run->outputs->stream))
        run->clip->evenly_timed = "a bare stream";
    return stream_open(&run->stream, run->outputs->stream, run->settings.shape, run->settings.rate,
                       &writing);
}

static EncoderSettings settings_for(const EncodeSettings *asked, const VideoFormat *depth)
{
    const Shape shape = depth->shape;
    const int suited = shape.bits == 8 ? 8 : asked->goal.lossless && shape.bits > 10 ? 12 : 10;
    const bool odd = shape.width % 2 || shape.height % 2;
    if (odd && !asked->chroma)
        warn("4:2:0 cannot hold the odd size %dx%d, so the stream is 4:0:0, which little hardware "
             "decodes; --chroma 400 silences this",
             shape.width, shape.height);
    EncoderSettings settings = {.shape = {shape.width, shape.height,
                                          asked->bits ? asked->bits : suited,
                                          asked->chroma ? asked->chroma
                                          : odd         ? CHROMA_400
                                                        : CHROMA_420},
                                .aspect = {depth->aspect[0], depth->aspect[1]},
                                .schedule = asked->schedule,
                                .bitrate = 1000 * asked->bitrate,
                                .limited = asked->goal.limited,
                                .preset = asked->preset};
    rate_or_default(depth, settings.rate);
    return settings;
}

static bool open_outputs(Run *run, VideoFormat decoded)
{
    const EncodeOutputs *outputs = run->outputs;
    if (outputs->decoded || outputs->cache)
        run->decoded = picture_new(decoded.shape);
    return open_stream(run) &&
           (!outputs->decoded ||
            (run->decoded_writer = clip_create(run->clip, outputs->decoded, NULL,
                                               run->source->depth, decoded, ROLE_DEPTH))) &&
           (!outputs->report || (run->report = output_open(outputs->report, NULL)));
}

static bool prepare(Run *run)
{
    const VideoReader *depth = run->source->depth;
    const Camera *camera = run->source->cameras.rows;
    Pool *pool = clip_pool(run->clip);
    run->settings = settings_for(&run->asked, &depth->format);
    VideoFormat decoded = depth->format;
    decoded.shape = run->settings.shape;
    decoded.range = RANGE_FULL;
    decoded.scale.zero_invalid |=
        run->inputs->sources->geometry.zero_invalid || (camera && camera->zero_invalid);
    run->note = scale_text(decoded.scale);
    const GeometrySettings *geometry = &run->asked.geometry;
    if (run->asked.pack && geometry->parallax)
        snprintf(run->parallax, sizeof run->parallax, PARALLAX_LEAD "%.23s:%.15g",
                 geometry->parallax, convergence_of(geometry));
    run->settings.notes[0] = run->note.text;
    run->settings.notes[1] = run->parallax;
    run->asked.goal.measured = run->outputs->report && run->inputs->has_views;
    if (!(run->encoder = encoder_new(pool, &run->settings)))
        return fail_at("%s", depth->name);
    return (run->asked.bitrate == 0 ||
            (run->control = rate_control_new(pool, run->encoder, &run->settings))) &&
           open_outputs(run, decoded);
}

static double kbits_a_second(const Run *run)
{
    return run->bytes * 8 / 1000 * run->settings.rate[0] /
           ((double)run->written * run->settings.rate[1]);
}

/* The frames are written as they come, so memory does not grow with the clip. */
static bool report_frame(Run *run, int index, const CodedFrame *frame)
{
    static const char *const types[] = {[SLICE_I] = "I", [SLICE_P] = "P", [SLICE_B] = "B"};
    Buffer text = {0};
    buffer_printf(&text, "%s{\"frame\":%d", index ? "," : "{\"per_frame\":[",
                  run->clip->settings.skip + index);
    json_add_text(&text, "type", types[frame->type]);
    json_add_real(&text, "qp", frame->qp);
    json_add_real(&text, "slice_qp", frame->slice_qp);
    json_add_real(&text, "bytes", (double)frame->bytes);
    if (run->inputs->has_views)
        json_add_real(&text, "view_error", frame->figures.view_error);
    buffer_add_char(&text, '}');
    run->view_error += frame->figures.view_error;
    run->joint_changes += frame->figures.joint_changes;
    return output_and_free(run->report, &text);
}

static bool report_totals(const Run *run, Level level)
{
    Buffer text = {0};
    buffer_printf(&text, "],\"frames\":%d", run->written);
    json_add_real(&text, "bytes", run->bytes);
    json_add_real(&text, "kbits_a_second", kbits_a_second(run));
    if (run->inputs->has_views)
        json_add_real(&text, "view_error", run->view_error / run->written);
    json_add_real(&text, "joint_changes", run->joint_changes);
    json_add_real(&text, "level", level.idc / 30.0);
    json_add_text(&text, "tier", level.high_tier ? "High" : "Main");
    buffer_printf(&text, "}\n");
    return output_and_free(run->report, &text);
}

static bool write_units(Run *run, const Batch *batch)
{
    const char *bytes = batch->stream.text;
    for (int i = 0; i < batch->count; i++) {
        const CodedFrame *frame = &batch->frames[batch->order[i]];
        const UnitHead head = {run->written + batch->order[i],
                               run->written + i - encoder_delay(run->encoder), (int)frame->bytes,
                               frame->type == SLICE_I};
        if (!stream_write(&run->stream, &head, bytes))
            return false;
        bytes += frame->bytes;
    }
    run->written += batch->count;
    return true;
}

static bool write_batch(Run *run, const Batch *batch)
{
    const int first = run->written;
    run->bytes += (double)batch->stream.length;
    bool ok = write_units(run, batch);
    for (int i = 0; ok && i < batch->count; i++) {
        if (run->decoded.data)
            encoder_decoded(run->encoder, i, &run->decoded);
        ok = (!run->outputs->cache ||
              depth_cache_put(run->outputs->cache, &run->decoded, stand_anywhere(run->inputs))) &&
             (!run->decoded_writer || video_write(run->decoded_writer, &run->decoded)) &&
             (!run->report || report_frame(run, first + i, &batch->frames[i]));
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
    run->texture_error +=
        (tones_error(&run->source->texture->frame, &run->source->received->frame) -
         run->texture_error) /
        min_int(run->clip->done, MEMORY);
    run->asked.qp = qp_for_texture(run->texture_error);
}

static bool add_frame(Run *run)
{
    Scene *scene = run->control ? &run->scene : encoder_next_scene(run->encoder);
    run->asked.goal.soft = run->inputs->sources->soft;
    if (!inputs_hold(run->inputs, &run->asked.goal, run->settings.shape.bits, scene))
        return false;
    if (run->clip->done == 1 && !inputs_are_steady(run->inputs, &scene->steady))
        return false;
    if (run->asked.suited && !run->control)
        suit_texture(run);
    return run->control ? rate_control_add(run->control, scene) && write_due_batches(run)
                        : write_batch(run, encoder_add(run->encoder, run->asked.qp));
}

static bool finish(Run *run)
{
    if (!(run->control ? rate_control_end(run->control) && write_due_batches(run)
                       : write_batch(run, encoder_finish(run->encoder, run->asked.qp))))
        return false;
    Level level;
    if (!encoder_level(run->encoder, &level))
        warn("the stream has more bits than its HEVC level, %g, allows; a hardware decoder may "
             "refuse it",
             level.idc / 30.0);
    return (!run->report || report_totals(run, level)) && stream_finish(&run->stream) &&
           clip_finish(run->clip);
}

bool encode_job_run(const EncodeSettings *settings, Inputs *inputs, const EncodeOutputs *outputs,
                    double *kbits)
{
    Run run = {.asked = *settings,
               .inputs = inputs,
               .source = inputs->sources->at,
               .clip = &inputs->sources->clip,
               .outputs = outputs};
    Next next = NEXT_ERROR;
    bool ok = prepare(&run);
    while (ok && (next = inputs_next(inputs)) == NEXT_OK)
        ok = add_frame(&run);
    ok = ok && next == NEXT_END && finish(&run);
    *kbits += ok ? kbits_a_second(&run) : 0;
    stream_close(&run.stream);
    picture_free(&run.decoded);
    rate_control_free(run.control);
    scene_free(&run.scene);
    encoder_free(run.encoder);
    return ok;
}
