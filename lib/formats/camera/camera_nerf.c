/* The transforms.json of NeRF and nerfstudio. */
#include <math.h>
#include <string.h>

#include "base/limits.h"
#include "formats/camera/camera_file.h"
#include "formats/camera/view_names.h"

typedef struct {
    const cJSON *root, *own;
} Frame;

/* A frame's own value comes before the one at the top. */
static JsonValue find(Frame frame, const char *key)
{
    const JsonValue own = json_optional(frame.own, key);
    return own.item || !own.ok ? own : json_optional(frame.root, key);
}

/* Sets what the file has for one axis of the picture. What it does not determine becomes NAN. */
static bool read_axis(Frame frame, int axis, Camera *camera, double *angle)
{
    static const struct {
        const char *focal, *centre, *angle;
    } keys[] = {{"fl_x", "cx", "camera_angle_x"}, {"fl_y", "cy", "camera_angle_y"}};
    const double half = camera->size[axis] ? camera->size[axis] / 2.0 : NAN;
    camera->focal[axis] = *angle = NAN;
    camera->centre[axis] = half;
    /* A frame's own angle counts before any focal length at the top. */
    const bool own = cJSON_HasObjectItem(frame.own, keys[axis].angle) ||
                     cJSON_HasObjectItem(frame.own, keys[0].angle);
    const Frame focused = {own ? frame.own : frame.root, frame.own};
    if (!json_real(find(focused, keys[axis].focal), &camera->focal[axis]) ||
        !json_real(find(frame, keys[axis].centre), &camera->centre[axis]) ||
        !json_real(find(focused, keys[axis].angle), angle))
        return false;
    if (!isnan(camera->focal[axis]))
        return true;
    if (*angle <= 0 || *angle >= M_PI)
        return fail("\"%s\" is %g, expected radians between 0 and pi", keys[axis].angle, *angle);
    camera->focal[axis] = half / tan(*angle / 2);
    return true;
}

static bool read_perspective(Frame frame, Camera *camera)
{
    double angles[2], *focal = camera->focal, *centre = camera->centre;
    if (!read_axis(frame, 0, camera, &angles[0]) || !read_axis(frame, 1, camera, &angles[1]))
        return false;
    for (int axis = 0; axis < 2; axis++)
        focal[axis] = isnan(focal[axis]) ? focal[!axis] : focal[axis];
    if (!isnan(focal[0]))
        return (!isnan(centre[0]) && !isnan(centre[1])) ||
               fail("has a focal length, but neither \"cx\" and \"cy\" nor \"w\" and \"h\"");
    if (isnan(angles[0]))
        return fail("has neither \"fl_x\" nor \"camera_angle_x\"");
    if (!isnan(centre[0]) || !isnan(centre[1]))
        return fail("has a centre or a height in pixels, but neither \"fl_x\" nor \"w\"");
    focal[0] = focal[1] = centre[0] = centre[1] = 0;
    camera->field_of_view = angles[0];
    return true;
}

static bool read_distortion(Frame frame, Camera *camera)
{
    static const char *const keys[] = {"k1", "k2", "k3", "k4", "p1", "p2"};
    double k[COUNT(keys)] = {0};
    for (int i = 0; i < COUNT(keys); i++)
        if (!json_real(find(frame, keys[i]), &k[i]))
            return false;
    const bool ok = json_reals(find(frame, "distortion_params"), COUNT(keys), k);
    camera->optics = (Optics){.radial = {k[0], k[1], k[2], k[3]}, .tangential = {k[4], k[5]}};
    return ok;
}

/* instant-ngp names its lenses by keys. Its "equirectangular" is not evenly spaced in latitude. */
static bool read_model(Frame frame, const char **model)
{
    static const char *const switches[][2] = {{"latlong", "EQUIRECTANGULAR"},
                                              {"equirectangular", "instant-ngp's equirectangular"},
                                              {"orthographic", "orthographic"},
                                              {"is_fisheye", "OPENCV_FISHEYE"}};
    bool ok = json_string(find(frame, "camera_model"), model);
    for (int i = 0; ok && i < COUNT(switches); i++) {
        bool on = false;
        ok = json_bool(find(frame, switches[i][0]), &on);
        *model = on ? switches[i][1] : *model;
    }
    *model =
        find(frame, "ftheta_p0").item || find(frame, "ftheta_p1").item ? "f-theta fisheye" : *model;
    return ok;
}

static bool read_optics(Frame frame, Camera *camera)
{
    static const char *const perspective[] = {"OPENCV", "PINHOLE", "SIMPLE_PINHOLE", "RADIAL",
                                              "SIMPLE_RADIAL"};
    const char *model = "OPENCV";
    if (!json_int(find(frame, "w"), 1, 1 << 30, &camera->size[0]) ||
        !json_int(find(frame, "h"), 1, 1 << 30, &camera->size[1]) || !read_model(frame, &model))
        return false;
    if (!strcasecmp(model, "EQUIRECTANGULAR")) {
        camera->projection = copy_string("Equirectangular");
        return true;
    }
    for (int i = 0; i < COUNT(perspective); i++)
        if (!strcasecmp(model, perspective[i]))
            return read_perspective(frame, camera) && read_distortion(frame, camera);
    return optics_refuse_model(model);
}

static bool check_rotation(const double r[9])
{
    const double tolerance = 0.003; /* passes numbers that are rounded to three places */
    for (int i = 0; i < 9; i += 3)
        for (int j = 0; j <= i; j += 3) {
            const double dot = r[i] * r[j] + r[i + 1] * r[j + 1] + r[i + 2] * r[j + 2];
            if (!(fabs(dot - (i == j)) < tolerance))
                return i == j ? fail("its matrix is not a rotation: column %d has the length %.4g",
                                     i / 3 + 1, sqrt(dot))
                              : fail("its matrix is not a rotation: columns %d and %d are not at "
                                     "right angles",
                                     j / 3 + 1, i / 3 + 1);
        }
    const double volume = r[0] * (r[4] * r[8] - r[5] * r[7]) - r[1] * (r[3] * r[8] - r[5] * r[6]) +
                          r[2] * (r[3] * r[7] - r[4] * r[6]);
    return volume > 0 || fail("its matrix is not a rotation: it mirrors");
}

/* The matrix leads from the camera to the world. Its columns are the camera's right, up and back,
 * and its position. The world's z points up, so its axes are taken for MPEG's. */
static bool read_pose(Frame frame, Camera *camera)
{
    static const char key[] = "transform_matrix";
    double m[4][4] = {[3] = {0, 0, 0, 1}};
    const cJSON *matrix = json_required(frame.own, key).item;
    if (!matrix)
        return false;
    const int rows = cJSON_IsArray(matrix) ? cJSON_GetArraySize(matrix) : 0;
    if (rows != 3 && rows != 4)
        return fail("\"%s\" is not a list of 3 or 4 rows", key);
    for (int row = 0; row < rows; row++)
        if (!json_reals(json_named(cJSON_GetArrayItem(matrix, row), key), 4, m[row]))
            return false;
    if (fabs(m[3][0]) + fabs(m[3][1]) + fabs(m[3][2]) + fabs(m[3][3] - 1) > 1e-4)
        return fail("the last row of \"%s\" is not 0 0 0 1 (is it transposed?)", key);
    for (int column = 0; column < 4; column++) {
        const double sign = column == 1 || column == 2 ? -1 : 1;
        double *ours = column < 3 ? camera->rotation + 3 * column : camera->position;
        ours[0] = -sign * m[1][column];
        ours[1] = -sign * m[2][column];
        ours[2] = sign * m[0][column];
    }
    return check_rotation(camera->rotation);
}

static bool read_names(const cJSON *frames, char **names)
{
    size_t count = 0;
    for (const cJSON *frame = frames->child; frame; frame = frame->next, count++)
        if (!json_name(json_required(frame, "file_path"), &names[count]))
            return fail_at("frame %zu", count + 1);
    view_names_from_paths(names, count);
    return true;
}

bool nerf_cameras_read(const cJSON *root, Rig *rig)
{
    const JsonValue list = json_required(root, "frames");
    const cJSON *frames = list.item;
    double step = 0; /* of depth in whole numbers */
    if (!json_list(list, MAX_ROWS) ||
        !json_real(json_optional(root, "depth_unit_scale_factor"), &step) ||
        !json_real(json_optional(root, "integer_depth_scale"), &step))
        return false;
    rig->whole_unit = step >= 1e-9 && step <= 1e6 ? 1 / step : 0;
    const size_t count = (size_t)cJSON_GetArraySize(frames);
    char **names = allocate(count, sizeof *names);
    bool ok = read_names(frames, names);
    const cJSON *own = frames->child;
    for (size_t i = 0; ok && i < count; i++, own = own->next) {
        const Frame frame = {root, own};
        Camera *camera = rig_add(rig, names[i], 0);
        ok = camera;
        if (ok && !(read_pose(frame, camera) && read_optics(frame, camera)))
            camera_blame(camera);
    }
    for (size_t i = 0; i < count; i++)
        free(names[i]);
    free(names);
    return ok;
}
