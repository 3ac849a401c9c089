/* Feeds bytes to the parser that FUZZ_TARGET names, and what it accepts to the code behind it.
 * `make fuzz` links this with libFuzzer. The tests link it with replay.c, for the kept inputs. */
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/number.h"
#include "base/scratch_file.h"
#include "base/system.h"
#include "formats/camera/camera_file.h"
#include "formats/camera/colmap.h"
#include "formats/camera/pose_trace.h"
#include "formats/camera/view_names.h"
#include "formats/curve/plot.h"
#include "formats/curve/table.h"
#include "formats/plan/plan.h"
#include "formats/text/time_list.h"
#include "formats/video/array.h"
#include "formats/video/file_kinds.h"
#include "formats/video/video_reader.h"
#include "geometry/ranges.h"
#include "optimise/optimiser.h"
#include "optimise/steer/steerer.h"
#include "pack/ffv1/decoder.h"
#include "pack/track_reader.h"
#include "render/rectified/renderer.h"
#include "stored.h"
#include "target.h"

static bool read_video(const char *path)
{
    VideoReader *video = video_open(
        path, (VideoHint){.shape = {3, 3, 8, CHROMA_420}, .guessed = true, .reading.depth = true});
    Next next = NEXT_ERROR;
    Buffer header = {0};
    while (video && (next = video_read(video)) == NEXT_OK) {
        VideoFormat again;
        buffer_clear(&header);
        y4m_add_header(&header, &video->format);
        header.text[header.length - 1] = '\0';
        if (!y4m_parse_header(header.text, &again) ||
            frame_bytes(again.shape) != frame_bytes(video->format.shape))
            abort();
    }
    buffer_free(&header);
    video_close(video);
    return next == NEXT_END;
}

static bool read_array(const char *path)
{
    Input *input = input_open(path);
    ArrayLayout layout;
    bool ok = input && input_spool(input) && input_fill(input, SIGNATURE_BYTES) &&
              array_read_header(input, kind_by_content(input, false), &layout);
    Picture picture = ok ? picture_new(layout.shape) : (Picture){0};
    for (int64_t i = 0; ok && i < layout.frames; i++)
        ok = array_read(input, &layout, &picture);
    picture_free(&picture);
    input_close(input);
    return ok;
}

/* What is accepted must come back the same from the text that we would write for it. */
static bool read_codes(const char *path)
{
    char text[8192] = "";
    size_t got;
    Input *input = input_open(path);
    CodeTable table = {0};
    const bool ok =
        input && input_read(input, text, sizeof text - 1, &got) && code_table_parse(text, &table);
    if (ok) {
        Buffer written = {0};
        for (int form = 0; form < 2; form++) {
            CodeTable again;
            buffer_clear(&written);
            (form ? code_table_add_for_track : code_table_add_for_file)(&written, &table);
            if (!code_table_parse(written.text, &again) || again.count != table.count ||
                memcmp(again.distances, table.distances, table.count * sizeof(double)) != 0)
                abort();
            free(again.distances);
        }
        free(code_table_expand(&table, 1000));
        buffer_free(&written);
    }
    free(table.distances);
    input_close(input);
    return ok;
}

static bool read_track(MatroskaReader *file, int index)
{
    TrackReader *track = track_open(file, index, 1);
    TrackFrame frame;
    Next next = NEXT_ERROR;
    while (track && (next = track_read(track, &frame)) == NEXT_OK)
        continue;
    for (int wanted = 7; track && wanted >= 0; wanted -= 3)
        if (track_seek(track, wanted) < 0 || track_read(track, &frame) == NEXT_ERROR)
            break;
    track_close(track);
    return next == NEXT_END;
}

static bool read_matroska(const char *path)
{
    Input *input = input_open(path);
    MatroskaReader *file = input ? matroska_open(input) : NULL;
    const bool ok =
        file && read_track(file, max_int(matroska_video_count(matroska_header(file)) - 1, 0));
    matroska_close(file);
    input_close(input);
    return ok;
}

/* The checksums would stop nearly every mutation, so they are made right. The input is two bytes of
 * size, one of the record's length in fours, the record and one slice without its footer. */
static bool read_ffv1(const char *path)
{
    uint8_t bytes[4096];
    size_t got = 0;
    Input *input = input_open(path);
    bool ok = input && input_read(input, bytes, sizeof bytes, &got) &&
              ((got > 3 && got > 3 + 4U * bytes[2]) || fail("is too short"));
    input_close(input);
    if (!ok)
        return false;
    Buffer record = {0}, slice = {0};
    buffer_add(&record, (char *)bytes + 3, 4 * (size_t)bytes[2]);
    buffer_add(&slice, (char *)bytes + 3 + record.length, got - 3 - record.length);
    ebml_add_bytes(&slice, slice.length << 8, 4);
    add_crc_parity(&record);
    add_crc_parity(&slice);
    Parameters parameters;
    ok = configuration_record_read(&parameters, 1 + bytes[0], 1 + bytes[1], (uint8_t *)record.text,
                                   record.length) ||
         fail("is not our kind of FFV1");
    Pool *pool = pool_new(1);
    Ffv1Decoder *decoder = ok ? ffv1_decoder_new(&parameters, pool) : NULL;
    ok = ok && ffv1_decode(decoder, (uint8_t *)slice.text, slice.length);
    ffv1_decoder_free(decoder);
    pool_free(pool);
    free(parameters.initial);
    buffer_free(&record);
    buffer_free(&slice);
    return ok;
}

static bool read_times(const char *path)
{
    Text *text = text_open(path);
    Times times = {0};
    Buffer word = {0};
    int64_t again;
    int rate[2];
    const bool ok = text && times_read_all(text, &times);
    for (size_t i = 0; i < times.count; i++) {
        buffer_clear(&word);
        buffer_add_time(&word, times.at[i]);
        if (!parse_time(word.text, &again) || again != times.at[i])
            abort();
    }
    times_rate(&times, rate);
    if (rate[0] < 0 || !rate[0] != !rate[1])
        abort();
    buffer_free(&word);
    times_free(&times);
    text_close(text);
    return ok;
}

/* Whatever we write, cJSON must read. */
static void check_json(Buffer *text)
{
    cJSON *root = cJSON_Parse(text->text);
    if (!root)
        abort();
    cJSON_Delete(root);
    buffer_free(text);
}

static void use_geometry(Geometry *geometry)
{
    static Pool *pool;
    if (!pool)
        pool = pool_new(1);
    ranges_derive(geometry);
    if (geometry->bits != 8)
        return;
    const Shape shape = {19, 2, 8, CHROMA_400};
    Picture a = picture_new(shape), b = picture_new(shape), result = picture_new(shape);
    for (size_t i = 0; i < frame_bytes(shape); i++) {
        a.data[i] = (uint8_t)(i * i * 7);
        b.data[i] = (uint8_t)(255 - i * 41);
    }
    const SourceView views[] = {
        {&a, &b, geometry, .target = &geometry->targets[0]},
        {&b, &a, geometry, .target = &geometry->targets[geometry->target_count - 1]}};
    Renderer *renderer = renderer_new(pool, shape, 2);
    render_frame(renderer, views, &result, NULL);
    renderer_free(renderer);
    const FrameGroups *const none[MAX_TARGETS] = {NULL};
    Optimiser *optimiser =
        optimiser_new(pool, shape, (OptimiserSettings){METHOD_ODC, 1, NAN, NAN, true});
    optimise_frame(optimiser, &(OptimiserFrame){geometry, none, &a, &b, &a, NULL}, &result);
    optimiser_free(optimiser);
    Steerer *steerer = steerer_new(pool, shape, 8, (SteerSettings){NAN, 0.25, 1, true, true});
    steer_frame(steerer, &(SteerFrame){geometry, &a, &b, &a, NULL}, &result, NULL);
    steerer_free(steerer);
    picture_free(&a);
    picture_free(&b);
    picture_free(&result);
}

static void setup_rig(const Rig *rig, bool htm)
{
    const char *last = rig->cameras[rig->count - 1].view;
    const SetupRequest request = {.view = rig->cameras->view,
                                  .targets = {last, "1.5"},
                                  .target_count = 1 + (int)(rig->count % 2),
                                  .htm = htm ? last : NULL,
                                  .free_camera = rig->count % 3 == 0,
                                  .precision = 4,
                                  .bits = 8,
                                  .offset = 0.125};
    CameraSetup setup;
    Geometry geometry = {0};
    Buffer text = {0};
    if (setup_init(&setup, rig, &request) &&
        setup_geometry(&setup, rig->cameras->first, &geometry)) {
        geometry_add_json(&text, &geometry);
        check_json(&text);
        use_geometry(&geometry);
    }
    geometry_free(&geometry);
}

static bool read_cameras(const char *path)
{
    bool ok = false;
    for (int given = 0; given < 2; given++) {
        Rig rig = {0};
        Buffer text = {0};
        if (camera_file_read(path, given ? 500 : NAN, given ? 9000 : NAN, &rig)) {
            setup_rig(&rig, given);
            if (rig_drop_faulty(&rig)) {
                cameras_add_json(&text, &rig);
                check_json(&text);
                ok = true;
            }
        }
        rig_free(&rig);
    }
    return ok;
}

static bool read_trace(const char *path)
{
    PoseTrace trace;
    const bool ok = pose_trace_read(path, &trace);
    if (ok && !trace.count)
        abort();
    for (size_t i = 0; i < trace.count; i++)
        for (int axis = 0; axis < 3; axis++)
            if (!isfinite(trace.poses[i].position[axis]) || !isfinite(trace.poses[i].degrees[axis]))
                abort();
    free(trace.poses);
    return ok;
}

/* The images.txt of a COLMAP model, which the target "cameras" cannot reach with one file. */
static bool read_images(const char *path)
{
    Text *text = text_open(path);
    ColmapImages images = {0};
    const bool ok = text && colmap_images_read(text, &images);
    view_names_from_paths(images.names, images.count);
    colmap_images_free(&images);
    text_close(text);
    return ok;
}

static bool pass_on(void *context, Plan *plan, const Record *record)
{
    (void)context;
    Buffer text = {0};
    json_add_open_object(&text, record->document.compact.text, "ranges");
    buffer_add_char(&text, '}');
    check_json(&text);
    if (record->kind == RECORD_GEOMETRY)
        use_geometry(&plan->geometry);
    return true;
}

static bool read_plan(const char *path)
{
    Plan *plan = plan_open(path);
    if (!plan)
        return false;
    plan->wants_groups = true;
    plan->visit = pass_on;
    const bool ok = plan_seek(plan, 0) && plan_seek(plan, 1) && plan_drain(plan);
    plan_close(plan);
    return ok;
}

static bool read_table(const char *path)
{
    Point points[] = {{1000, 30, 1, ""}, {2000, 33, 2, ""}, {4000, 35, 3, ""}, {9000, 37, 4, "22"}};
    char name[] = "anchor";
    Curve curves[2] = {{name, points, COUNT(points), 0}};
    const bool ok = table_read(path, (ColumnNames){NULL, NULL}, &curves[1]);
    for (Fit fit = FIT_PCHIP; ok && fit <= FIT_CUBIC && curve_finish(&curves[1], fit); fit++) {
        Delta delta;
        Buffer svg = {0};
        if (bjontegaard(&curves[0], &curves[1], fit, &delta))
            plot_add_svg(&svg, &(Plot){"", "", curves, (const char *[]){"a", "b"}, 2, fit});
        if (svg.text && (strstr(svg.text, "nan") || strstr(svg.text, "inf")))
            abort();
        buffer_free(&svg);
    }
    curve_free(&curves[1]);
    return ok;
}

/* Either of its binary files. */
static bool read_binary(const char *path)
{
    Input *input = input_open(path);
    ColmapCameras cameras = {0};
    ColmapImages images = {0};
    const bool ok = input && (colmap_binary_cameras(input, &cameras) ||
                              (input_seek(input, 0) && colmap_binary_images(input, &images)));
    view_names_from_paths(images.names, images.count);
    colmap_images_free(&images);
    free(cameras.list);
    input_close(input);
    return ok;
}

bool fuzz_file(const char *path)
{
    static const struct {
        const char *name;
        bool (*read)(const char *path);
    } targets[] = {{"video", read_video},     {"array", read_array},   {"codes", read_codes},
                   {"cameras", read_cameras}, {"plan", read_plan},     {"table", read_table},
                   {"trace", read_trace},     {"images", read_images}, {"matroska", read_matroska},
                   {"ffv1", read_ffv1},       {"times", read_times},   {"binary", read_binary},
                   {"frame", fuzz_frame},     {"mcap", fuzz_mcap}};
    const char *name = getenv("FUZZ_TARGET");
    for (int i = 0; name && i < COUNT(targets); i++)
        if (!strcmp(name, targets[i].name)) {
            error_clear();
            const bool ok = targets[i].read(path);
            if (!ok && !*error_message()) /* every refusal gives its cause */
                abort();
            return ok;
        }
    fputs("FUZZ_TARGET must name a folder of tests/fuzz\n", stderr);
    exit(2);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char path[64];
    ScratchFile file = {.descriptor = system_memory_file()};
    if ((file.descriptor < 0 && !scratch_file_open(&file)) ||
        pwrite(file.descriptor, data, size, 0) != (ssize_t)size)
        abort();
    snprintf(path, sizeof path, "/dev/fd/%d", file.descriptor);
    fuzz_file(path);
    close(file.descriptor);
    return 0;
}
