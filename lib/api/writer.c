/* The public calls that write dpack's files. */
#include <inttypes.h>
#include <limits.h>

#include "api/call.h"
#include "base/times.h"
#include "pack/packer.h"
#include "pack/units.h"

struct depthopt_writer {
    Scope scope; /* owns all below */
    PackSettings settings;
    Output *output;
    Packer *packer; /* from the first frame on */
    Picture picture;
    int64_t frames, time; /* so far, and of the last */
    depthopt_status failure;
    depthopt_error cause;
};

typedef struct {
    depthopt_writer *writer;
    const char *path, *unit, *tolerance;
    depthopt_writer_options options;
} Opening;

static bool open_writer(void *context)
{
    static const PackEffort efforts[] = {[DEPTHOPT_PRESET_MEDIUM] = PACK_MEDIUM,
                                         [DEPTHOPT_PRESET_FAST] = PACK_FAST,
                                         [DEPTHOPT_PRESET_SLOW] = PACK_SLOW};
    const Opening *call = context;
    const depthopt_writer_options options = call->options;
    PackSettings *settings = &call->writer->settings;
    if (!check_given(call->path, "path") || !check_given(call->unit, "unit") ||
        !read_unit(call->unit, &settings->unit) ||
        (call->tolerance &&
         !read_tolerance(call->tolerance, &settings->millimetres, &settings->share)) ||
        !check_setting("keyint", options.keyint, 0, INT_MAX) ||
        !check_setting("preset", options.preset, 0, COUNT(efforts) - 1) ||
        (options.fps != 0 && !check_setting("fps", options.fps, 1e-5, 1e5)))
        return false;
    settings->keyint = options.keyint ? options.keyint : 1;
    settings->effort = efforts[options.preset];
    settings->recording = true;
    if (options.fps > 0)
        rate_of_period(1e6 / options.fps, 0.001, settings->video.rate);
    call->writer->output = output_open_in_scope(call->path);
    settings->name = call->writer->output ? output_name(call->writer->output) : NULL;
    return call->writer->output;
}

depthopt_status depthopt_writer_open(depthopt_writer **writer, const char *path, const char *unit,
                                     const char *tolerance, const depthopt_writer_options *options,
                                     depthopt_error *error)
{
    if (!check_given(writer, "pointer to the writer"))
        return report_failure(error);
    if (!(*writer = calloc(1, sizeof **writer)))
        return report_no_memory(error);
    Opening call = {*writer, path, unit, tolerance,
                    options ? *options : (depthopt_writer_options){0}};
    const depthopt_status status = run_call(&(*writer)->scope, open_writer, &call, error);
    if (status != DEPTHOPT_OK) {
        scope_end(&(*writer)->scope);
        free(*writer);
        *writer = NULL;
    }
    return status;
}

typedef struct {
    depthopt_writer *writer;
    const depthopt_frame *frame;
    int64_t time;
} Writing;

static const int usual_rate[2] = {25, 1};

static bool start(depthopt_writer *writer, const Rows *rows, bool timed)
{
    PackSettings settings = writer->settings;
    settings.video.shape = (Shape){rows->width, rows->height, 8 * rows->sample_bytes, CHROMA_400};
    if (!timed && !settings.video.rate[0])
        memcpy(settings.video.rate, usual_rate, sizeof usual_rate);
    Pool *pool = pool_new(1);
    if (!(writer->packer = packer_new(&settings, pool, writer->output))) {
        pool_free(pool);
        return fail_as_usage();
    }
    writer->picture = picture_new(settings.video.shape);
    return true;
}

static bool find_time(const depthopt_writer *writer, int64_t *time)
{
    const int *rate = writer->settings.video.rate;
    if (*time == DEPTHOPT_NO_TIME)
        *time = time_at_rate(writer->frames, rate[0] ? rate : usual_rate);
    if (*time < -MOST_TIME / 2 || *time > MOST_TIME / 2)
        return fail_usage("the time is %.10g s, expected at most %.10g either way",
                          (double)*time / 1e6, (double)MOST_TIME / 2e6);
    return !writer->frames || *time >= writer->time ||
           fail_usage("the time of frame %" PRId64 " is %.6f s, before the %.6f s of the last",
                      writer->frames, (double)*time / 1e6, (double)writer->time / 1e6);
}

static bool write_frame(void *context)
{
    const Writing *call = context;
    depthopt_writer *writer = call->writer;
    int64_t time = call->time;
    Rows rows;
    if (!rows_of_frame(call->frame, &rows) || !find_time(writer, &time) ||
        (!writer->packer && !start(writer, &rows, call->time != DEPTHOPT_NO_TIME)))
        return false;
    const Shape shape = writer->picture.shape;
    if (!check_frame_fits(&rows, shape.width, shape.height, shape.bits / 8))
        return false;
    for (int y = 0; y < rows.height; y++)
        memcpy(picture_row(&writer->picture, 0, y), rows.first + y * rows.stride,
               (size_t)rows.width * rows.sample_bytes);
    writer->time = time;
    writer->frames++;
    return packer_add(writer->packer, &writer->picture, time);
}

static depthopt_status run_unless_failed(depthopt_writer *writer, bool (*work)(void *),
                                         void *context, depthopt_error *error)
{
    const depthopt_status status =
        writer->failure ? writer->failure : run_call(&writer->scope, work, context, &writer->cause);
    if (status != DEPTHOPT_BAD_ARGUMENT)
        writer->failure = status;
    if (error)
        *error = writer->cause;
    return status;
}

depthopt_status depthopt_writer_write(depthopt_writer *writer, const depthopt_frame *frame,
                                      int64_t time, depthopt_error *error)
{
    return check_given(writer, "writer")
               ? run_unless_failed(writer, write_frame, &(Writing){writer, frame, time}, error)
               : report_failure(error);
}

static bool finish(void *context)
{
    depthopt_writer *writer = context;
    PackFigures figures;
    if (writer && !writer->frames)
        return fail_usage("%s: has not been written, since no frame was given",
                          writer->settings.name);
    return !writer || (packer_finish(writer->packer, &figures) && output_commit(writer->output));
}

depthopt_status depthopt_writer_close(depthopt_writer *writer, depthopt_error *error)
{
    if (!writer)
        return run_call(NULL, finish, NULL, error);
    const depthopt_status status = run_unless_failed(writer, finish, writer, error);
    scope_end(&writer->scope);
    free(writer);
    return status;
}
