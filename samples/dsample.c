/* dsample: draws the sample clip. Slanted, textured objects move in front of one another.
 *
 * Each object is a plane, on which 1/Z is linear in the picture of a camera at position 0. Every
 * view is traced exactly and none is warped from another, so the middle view is a true reference
 * for a renderer. That is the rig "row"; room_rig.c draws the others. */
#include <errno.h>
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "common/command.h"
#include "formats/camera/camera_file.h"
#include "formats/video/video_writer.h"
#include "room_rig.h"

/* The build makes these from the files beside this one. */
static const char cameras_text[] =
#include "cameras.cfg.inc"
    ;
static const char scene_text[] =
#include "scene.json.inc"
    ;

static const char room_scene_text[] = "{\"sources\":[\"v0\",\"v1\",\"v2\"],\"truth\":\"v3\"}\n";

enum { RIG_ROW, RIG_TURNED, RIG_PANORAMA };

static int rig_kind = RIG_ROW;
static const char *size = "480x272";
static int frames = 8;

static const Option options[] = {
    {"--rig", "row|turned|panorama", "how the cameras stand (row)", .choice = &rig_kind},
    {"--size", "WxH", "picture size (480x272)", .text = &size},
    {"--frames", "N", "length (8)", .integer = &frames, .low = 1, .high = 10000},
    {0},
};

typedef struct {
    double centre[2], radius[2], swing[2]; /* in parts of the picture */
    double nearness, slope[2];             /* in parts of the depth range */
    double roundness;                      /* 2 is an ellipse, and more is squarer */
    double colour[3], grain;
} Object;

static const Object objects[] = {
    {{0.5, 0.5}, {9, 9}, {0, 0}, 0.12, {0.15, 0}, 8, {150, 140, 118}, 0.10}, /* wall */
    {{0.5, 1.3}, {9, 0.7}, {0, 0}, 0.95, {0, 1.3}, 8, {95, 112, 135}, 0.22}, /* floor */
    {{0.28, 0.42}, {0.16, 0.28}, {0.06, 0}, 0.45, {0.5, 0.1}, 8, {125, 100, 175}, 0.35},
    {{0.52, 0.5}, {0.13, 0.24}, {-0.1, 0.05}, 0.68, {-0.6, 0.2}, 2, {165, 80, 140}, 0.18},
    {{0.76, 0.38}, {0.12, 0.2}, {-0.04, 0.1}, 0.36, {-0.4, -0.3}, 1.3, {110, 110, 90}, 0.5},
    {{0.66, 0.6}, {0.02, 0.36}, {0.12, 0}, 0.88, {0, 0.2}, 6, {80, 170, 115}, 0.3},
};

typedef struct {
    const Object *object;
    double nearness;
    double u, v; /* pixels from the object's centre */
} Hit;

static Hit trace(const Camera *camera, Shape shape, int frame, double x, double y)
{
    const double parallax = camera->focal[0] * camera->position[0];
    const double span = parallax * (1 / camera->near - 1 / camera->far);
    Hit nearest = {objects, -1, 0, 0};
    for (const Object *object = objects; object < objects + COUNT(objects); object++) {
        const double phase = sin(frame * 0.08);
        const double left = (object->centre[0] + object->swing[0] * phase) * shape.width;
        const double v = y - (object->centre[1] + object->swing[1] * phase) * shape.height;
        const double in_row = object->nearness + object->slope[1] * v / shape.height;
        const double along = object->slope[0] / shape.width;
        /* x = left + u - parallax / Z, solved for u. */
        const double u = (x - left + parallax / camera->far + span * in_row) / (1 - span * along);
        const double a = fabs(u / (object->radius[0] * shape.width));
        const double b = fabs(v / (object->radius[1] * shape.height));
        if (in_row + along * u > nearest.nearness && a < 1 && b < 1 &&
            (object == objects || pow(a, object->roundness) + pow(b, object->roundness) < 1))
            nearest = (Hit){object, in_row + along * u, u, v};
    }
    return nearest;
}

static double shade(Hit hit, int plane)
{
    const double u = hit.u * hit.object->grain, v = hit.v * hit.object->grain;
    const double broad = sin(0.31 * u + 1.7 * sin(0.23 * v) + plane);
    if (plane)
        return hit.object->colour[plane] + 12 * broad;
    const double patches = fmax(0, sin(0.17 * u) * cos(0.21 * v) + 0.3);
    return hit.object->colour[0] + 22 * broad + 38 * patches * sin(2.3 * u + sin(v)) * cos(1.9 * v);
}

static void draw(const Camera *camera, int frame, Picture *texture, Picture *depth)
{
    const Shape shape = texture->shape;
    for (int plane = 0; plane < 3; plane++)
        for (int y = 0; y < plane_height(shape, plane); y++) {
            uint8_t *row = picture_row(texture, plane, y);
            const int step = plane ? 2 : 1;
            for (int x = 0; x < plane_width(shape, plane); x++) {
                /* Two rays a pixel mix the colours along edges, as a camera does. */
                const Hit left = trace(camera, shape, frame, x * step - 0.25, y * step);
                const Hit right = trace(camera, shape, frame, x * step + 0.25, y * step);
                row[x] = (uint8_t)lround((shade(left, plane) + shade(right, plane)) / 2);
                if (!plane)
                    picture_row(depth, 0, y)[x] = (uint8_t)clamp_int(
                        (int)lround(255 * fmax(left.nearness, right.nearness)), 0, 255);
            }
        }
}

static bool write_view(const Camera *camera, Shape shape, const char *folder)
{
    const Shape depth = {shape.width, shape.height, rig_kind == RIG_ROW ? 8 : ROOM_DEPTH_BITS,
                         CHROMA_400};
    Picture pictures[2] = {picture_new(shape), picture_new(depth)};
    VideoWriter *writers[2] = {NULL, NULL};
    Buffer paths[2] = {{0}, {0}};
    bool ok = true;
    for (int i = 0; ok && i < 2; i++) {
        const VideoFormat format = {pictures[i].shape, .y4m = true, .rate = {30, 1},
                                    .aspect = {1, 1}, .range = i ? RANGE_FULL : RANGE_UNTAGGED};
        buffer_printf(&paths[i], "%s/%s-%s.y4m", folder, i ? "depth" : "texture", camera->view);
        ok = (writers[i] = video_create(paths[i].text, NULL, &format));
    }
    for (int frame = 0; ok && frame < frames; frame++) {
        (rig_kind == RIG_ROW ? draw : room_rig_draw)(camera, frame, &pictures[0], &pictures[1]);
        ok = video_write(writers[0], &pictures[0]) && video_write(writers[1], &pictures[1]);
    }
    for (int i = 0; i < 2; i++)
        video_writer_free(writers[i]);
    ok = ok && outputs_commit();
    for (int i = 0; i < 2; i++) {
        picture_free(&pictures[i]);
        buffer_free(&paths[i]);
    }
    return ok;
}

static bool write_text(const char *folder, const char *name, const char *text, Buffer *path)
{
    buffer_clear(path);
    buffer_printf(path, "%s/%s", folder, name);
    return output_whole(path->text, text, strlen(text)) && outputs_commit();
}

/* Leaves the camera file's name in `path`. */
static bool write_descriptions(const char *folder, Shape shape, Buffer *path)
{
    if (rig_kind == RIG_ROW)
        return write_text(folder, "scene.json", scene_text, path) &&
               write_text(folder, "cameras.cfg", cameras_text, path);
    Buffer json = {0};
    room_rig_add_json(&json, rig_kind == RIG_PANORAMA, shape, frames);
    const bool ok = write_text(folder, "scene.json", room_scene_text, path) &&
                    write_text(folder, "cameras.json", json.text, path);
    buffer_free(&json);
    return ok;
}

static bool run(const CommandLine *line)
{
    const char *folder = line->count ? line->operands[0] : line->output;
    Shape shape = {0, 0, 8, CHROMA_420};
    if (!strcmp(folder, "-"))
        return fail_usage("name the folder to write to");
    if (line->count && strcmp(line->output, "-") != 0)
        return fail_usage("name the folder as an operand or with -o, not both");
    if (!parse_size(size, &shape))
        return fail_as_usage();
    if (mkdir(folder, 0777) != 0 && errno != EEXIST)
        return fail("%s: cannot create: %s", folder, strerror(errno));
    Rig rig = {0};
    Buffer path = {0};
    bool ok =
        write_descriptions(folder, shape, &path) && camera_file_read(path.text, NAN, NAN, &rig);
    for (size_t i = 0; ok && i < rig.count; i++)
        ok = write_view(&rig.cameras[i], shape, folder);
    rig_free(&rig);
    buffer_free(&path);
    return ok;
}

const Command command = {.name = "dsample",
                         .usage = "[OPTION]... FOLDER",
                         .summary = "Draw the sample clip, with texture and depth for each camera.",
                         .options = {options},
                         .most_operands = 1,
                         .run = run};
