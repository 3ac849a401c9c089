/* Cameras in JSON: MPEG immersive video's form, and our own. */
#include <math.h>
#include <string.h>

#include "base/limits.h"
#include "base/number.h"
#include "formats/camera/camera_file.h"
#include "formats/text/json_file.h"

#define CAMERAS_FORMAT "depthopt-cameras/1"

/* A number, or a string such as "inf". */
static bool read_depth(JsonValue json, double *depth)
{
    return cJSON_IsString(json.item) ? read_distance(json.item->valuestring, json.name, depth)
                                     : json_real(json, depth);
}

static bool read_list(const cJSON *object, const char *key, bool required, int count,
                      double *values)
{
    return json_reals((required ? json_required : json_optional)(object, key), count, values);
}

/* The names that the two forms give to what they have in common. */
typedef struct {
    const char *view, *projection, *focal, *centre, *position, *size, *bits, *zero_invalid;
    const char *longitudes, *latitudes;
} Keys;

static const Keys own_keys = {"view", "projection", "focal",        "centre",     "position",
                              "size", "bits",       "zero_invalid", "longitudes", "latitudes"};
static const Keys miv_keys = {"Name",      "Projection", "Focal",         "Principle_point",
                              "Position",  "Resolution", "BitDepthDepth", "HasInvalidDepth",
                              "Hor_range", "Ver_range"};

static bool read_common(const cJSON *object, const Keys *keys, Camera *camera)
{
    const char *projection = "perspective";
    if (!json_string(json_optional(object, keys->projection), &projection))
        return false;
    if (strcasecmp(projection, "perspective") != 0)
        camera->projection = copy_string(projection);
    if (camera_is_panorama(camera) &&
        !(read_list(object, keys->longitudes, false, 2, camera->longitudes) &&
          read_list(object, keys->latitudes, false, 2, camera->latitudes)))
        return false;
    const bool in_pixels = !camera->projection && camera->field_of_view == 0;
    return read_list(object, keys->focal, in_pixels, 2, camera->focal) &&
           read_list(object, keys->centre, in_pixels, 2, camera->centre) &&
           read_list(object, keys->position, true, 3, camera->position) &&
           json_size(json_optional(object, keys->size), 1 << 30, camera->size) &&
           json_int(json_optional(object, keys->bits), 0, 64, &camera->bits) &&
           json_bool(json_optional(object, keys->zero_invalid), &camera->zero_invalid);
}

static bool read_own(const cJSON *object, Camera *camera)
{
    int frames[2] = {0, MAX_FRAME};
    if (!json_real(json_optional(object, "field_of_view"), &camera->field_of_view) ||
        !read_common(object, &own_keys, camera) ||
        !json_span(json_optional(object, "frames"), MAX_FRAME, frames))
        return false;
    camera->first = frames[0];
    camera->last = frames[1];
    Optics *optics = &camera->optics;
    return read_list(object, "rotation", false, 9, camera->rotation) &&
           read_list(object, "radial", false, COUNT(optics->radial), optics->radial) &&
           read_list(object, "divisor", false, COUNT(optics->divisor), optics->divisor) &&
           read_list(object, "tangential", false, 2, optics->tangential) &&
           read_depth(json_optional(object, "near"), &camera->near) &&
           read_depth(json_optional(object, "far"), &camera->far);
}

static bool read_miv(const cJSON *object, Camera *camera)
{
    double degrees[3] = {0, 0, 0};
    if (!read_common(object, &miv_keys, camera) ||
        !read_list(object, "Rotation", false, 3, degrees))
        return false;
    const JsonValue planes = json_optional(object, "Depth_range");
    const cJSON *range = planes.item;
    if (range && (!cJSON_IsArray(range) || cJSON_GetArraySize(range) != 2))
        return fail("\"Depth_range\" is not [near,far] (is there a decimal comma?)");
    if (camera->focal[0] < 0 && camera->focal[1] < 0) { /* the picture is upside down */
        camera->focal[0] *= -1;
        camera->focal[1] *= -1;
        degrees[2] -= copysign(180, degrees[2]);
    }
    camera_set_pose(camera, camera->position, degrees);
    return !range ? planes.ok
                  : (read_depth(json_named(range->child, planes.name), &camera->near) &&
                     read_depth(json_named(range->child->next, planes.name), &camera->far));
}

static const char camera_keys[] =
    "view focal centre position near far frames rotation size bits zero_invalid projection "
    "longitudes latitudes field_of_view radial divisor tangential";

/* A file that opened once must open still, so this is no error. */
static void warn_of_keys(const cJSON *object, const char *known, const char *file, const char *view)
{
    for (const cJSON *member = object->child; member; member = member->next) {
        const size_t length = strlen(member->string);
        bool found = false;
        for (const char *word = known; *word; word += strspn(word, " ")) {
            found |= strcspn(word, " ") == length && !strncasecmp(word, member->string, length);
            word += strcspn(word, " ");
        }
        if (!found)
            warn("%s: %s%s%sthe key \"%.60s\" is unknown, and is ignored; the keys are: %s", file,
                 view ? "view " : "", view ? view : "", view ? ": " : "", member->string, known);
    }
}

static bool read_camera(const cJSON *object, bool own, Rig *rig)
{
    const Keys *keys = own ? &own_keys : &miv_keys;
    char *name = NULL;
    if (!json_name(json_required(object, keys->view), &name))
        return fail_at("camera %zu", rig->count + 1);
    Camera *camera = rig_add(rig, name, 0);
    free(name);
    if (camera && own)
        warn_of_keys(object, camera_keys, rig->name, camera->view);
    if (camera && !(own ? read_own : read_miv)(object, camera))
        camera_blame(camera);
    return camera;
}

static bool read_cameras(const cJSON *root, Rig *rig)
{
    const char *format = NULL;
    if (!cJSON_HasObjectItem(root, "cameras") && !cJSON_HasObjectItem(root, "format") &&
        cJSON_HasObjectItem(root, "frames"))
        return nerf_cameras_read(root, rig);
    if (!json_string(json_optional(root, "format"), &format))
        return false;
    if (format && strcmp(format, CAMERAS_FORMAT) != 0)
        return fail("the format is \"%.60s\", expected \"" CAMERAS_FORMAT "\"", format);
    const JsonValue list = json_required(root, "cameras");
    if (!json_list(list, MAX_ROWS))
        return false;
    if (format)
        warn_of_keys(root, "format cameras", rig->name, NULL);
    for (const cJSON *item = list.item->child; item; item = item->next)
        if (!read_camera(item, format, rig))
            return false;
    return true;
}

bool json_cameras_read(Text *text, Rig *rig)
{
    JsonDocument document = {0};
    const bool ok = json_read_only(text, &document) &&
                    (read_cameras(document.root, rig) || fail_at("%s", text->name));
    json_free(&document);
    return ok;
}

static void add_list(Buffer *buffer, const char *key, const double *values, int count)
{
    json_add_key(buffer, key);
    for (int i = 0; i < count; i++) {
        buffer_add_char(buffer, i ? ',' : '[');
        buffer_add_real(buffer, values[i]);
    }
    buffer_add_char(buffer, ']');
}

static void add_optics(Buffer *buffer, const Camera *camera)
{
    if (camera->projection)
        json_add_text(buffer, own_keys.projection, camera->projection);
    if (camera->longitudes[0] != -180 || camera->longitudes[1] != 180)
        add_list(buffer, own_keys.longitudes, camera->longitudes, 2);
    if (camera->latitudes[0] != -90 || camera->latitudes[1] != 90)
        add_list(buffer, own_keys.latitudes, camera->latitudes, 2);
    if (optics_distort(&camera->optics)) {
        add_list(buffer, "radial", camera->optics.radial, COUNT(camera->optics.radial));
        add_list(buffer, "divisor", camera->optics.divisor, COUNT(camera->optics.divisor));
        add_list(buffer, "tangential", camera->optics.tangential, 2);
    }
    if (camera->field_of_view != 0) {
        json_add_real(buffer, "field_of_view", camera->field_of_view);
        return;
    }
    add_list(buffer, own_keys.focal, camera->focal, 2);
    add_list(buffer, own_keys.centre, camera->centre, 2);
}

static void add_camera(Buffer *buffer, const Camera *camera)
{
    static const double unrotated[9] = {1, 0, 0, 0, 1, 0, 0, 0, 1};
    bool rotated = false;
    for (int i = 0; i < 9; i++)
        rotated |= camera->rotation[i] != unrotated[i];
    json_add_text(buffer, own_keys.view, camera->view);
    if (camera->first || camera->last != MAX_FRAME)
        buffer_printf(buffer, ",\"frames\":[%d,%d]", camera->first, camera->last);
    add_optics(buffer, camera);
    add_list(buffer, own_keys.position, camera->position, 3);
    if (rotated)
        add_list(buffer, "rotation", camera->rotation, 9);
    if (!isnan(camera->near))
        json_add_real(buffer, "near", camera->near);
    if (!isnan(camera->far))
        json_add_real(buffer, "far", camera->far);
    if (camera->size[0] && camera->size[1])
        buffer_printf(buffer, ",\"size\":[%d,%d]", camera->size[0], camera->size[1]);
    if (camera->bits)
        json_add_real(buffer, own_keys.bits, camera->bits);
    if (camera->zero_invalid)
        buffer_printf(buffer, ",\"zero_invalid\":true");
}

void cameras_add_json(Buffer *buffer, const Rig *rig)
{
    buffer_printf(buffer, "{\"format\":\"" CAMERAS_FORMAT "\",\"cameras\":[");
    for (size_t i = 0; i < rig->count; i++) {
        buffer_printf(buffer, i ? "},\n{" : "\n{");
        add_camera(buffer, &rig->cameras[i]);
    }
    buffer_printf(buffer, "}\n]}\n");
}
