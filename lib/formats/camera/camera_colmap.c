/* From COLMAP's model to a rig. */
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "formats/camera/camera_file.h"
#include "formats/camera/colmap.h"
#include "formats/camera/view_names.h"

static const char *base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static bool is_folder(const char *path)
{
    struct stat file;
    return strcmp(path, "-") != 0 && stat(path, &file) == 0 && S_ISDIR(file.st_mode);
}

static bool is_binary(const char *path)
{
    const char *name = base_name(path);
    return !strcmp(name, "images.bin") || !strcmp(name, "cameras.bin") ||
           !strcmp(name, "points3D.bin");
}

bool colmap_is_named(const char *path)
{
    return is_folder(path) || is_binary(path) || !strcmp(base_name(path), "images.txt");
}

/* The path of a file of the model that `path` names. The caller frees it. */
static char *model_file(const char *path, const char *name)
{
    Buffer file = {0};
    if (is_folder(path))
        buffer_printf(&file, "%s%s%s", path, *base_name(path) ? "/" : "", name);
    else
        buffer_printf(&file, "%.*s%s", (int)(base_name(path) - path), path, name);
    return file.text;
}

static bool model_has(const char *path, const char *name)
{
    char *file = model_file(path, name);
    const bool has = access(file, F_OK) == 0;
    free(file);
    return has;
}

static Text *open_part(const char *path, const char *name)
{
    const bool has = model_has(path, name);
    char *file = model_file(path, name);
    Text *text = NULL;
    if (!has && is_folder(path))
        error_set(ERROR_INPUT,
                  "%s: is a folder without the %s of a COLMAP model; name a camera file, or a "
                  "folder such as sparse/0",
                  path, name);
    else if (!has && access(path, F_OK) == 0)
        error_set(ERROR_INPUT, "%s: is part of a COLMAP model, but has no %s beside it", path,
                  name);
    else
        text = text_open(has ? file : path);
    free(file);
    return text;
}

/* A point of the world is at R * X + T for the camera, whose axes are ours. So it stands at
 * -R' * T. */
static bool set_pose(Camera *camera, const ColmapImage *image)
{
    const double *q = image->quaternion;
    const double length = sqrt(q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3]);
    if (!(fabs(length - 1) < 0.01))
        return fail("its quaternion has the length %.4g, so it is not a rotation", length);
    const double w = q[0] / length, x = q[1] / length, y = q[2] / length, z = q[3] / length;
    const double rotation[3][3] = {
        {1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y)},
        {2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x)},
        {2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)}};
    memcpy(camera->rotation, rotation, sizeof rotation);
    for (int i = 0; i < 9; i++)
        camera->position[i % 3] -= camera->rotation[i] * image->translation[i / 3];
    return isfinite(camera->position[0] + camera->position[1] + camera->position[2]) ||
           fail("its translation is too large");
}

static bool set_optics(Camera *camera, const ColmapCameras *cameras, double id)
{
    const ColmapCamera *optics = colmap_find_camera(cameras, id);
    if (!optics)
        return fail("its camera %.15g is not among the model's cameras", id);
    memcpy(camera->size, optics->size, sizeof camera->size);
    memcpy(camera->focal, optics->focal, sizeof camera->focal);
    memcpy(camera->centre, optics->centre, sizeof camera->centre);
    camera->optics = optics->distortion;
    camera->projection = optics->panorama ? copy_string("Equirectangular") : NULL;
    return optics->known || optics_refuse_model(optics->model);
}

static bool add_images(ColmapImages *images, const ColmapCameras *cameras, Rig *rig)
{
    view_names_from_paths(images->names, images->count);
    for (size_t i = 0; i < images->count; i++) {
        const ColmapImage *image = &images->list[i];
        Camera *camera = rig_add(rig, images->names[i], image->line);
        if (!camera)
            return fail_at("%s: line %ld", rig->name, image->line);
        if (!set_pose(camera, image) || !set_optics(camera, cameras, image->camera))
            camera_blame(camera);
    }
    return true;
}

bool colmap_model_read(const char *path, Lines *camera_lines, Rig *rig)
{
    ColmapCameras cameras = {0};
    ColmapImages images = {0};
    Text *text = colmap_cameras_read(camera_lines, &cameras) ? open_part(path, "images.txt") : NULL;
    if (text && model_has(path, "images.bin"))
        warn("%s: is read, although COLMAP would read the images.bin beside it; name the folder "
             "for that",
             text->name);
    if (text) { /* the views' lines are those of this file */
        free(rig->name);
        rig->name = copy_string(text->name);
    }
    const bool ok = text && colmap_images_read(text, &images) && add_images(&images, &cameras, rig);
    text_close(text);
    colmap_images_free(&images);
    free(cameras.list);
    return ok;
}

static bool read_text(const char *path, Rig *rig)
{
    Text *text = open_part(path, "cameras.txt");
    Lines lines = {0};
    const bool ok = text && lines_read(text, &lines) && colmap_model_read(path, &lines, rig);
    lines_free(&lines);
    text_close(text);
    return ok;
}

static bool read_binary(const char *path, Rig *rig)
{
    ColmapCameras cameras = {0};
    ColmapImages images = {0};
    char *camera_path = model_file(path, "cameras.bin");
    rig->name = model_file(path, "images.bin");
    Input *first = input_open(camera_path), *second = first ? input_open(rig->name) : NULL;
    const bool ok = second && colmap_binary_cameras(first, &cameras) &&
                    colmap_binary_images(second, &images) && add_images(&images, &cameras, rig);
    input_close(first);
    input_close(second);
    colmap_images_free(&images);
    free(cameras.list);
    free(camera_path);
    return ok;
}

/* As in COLMAP, a folder's binary model counts before its text. A workspace has it further down. */
bool colmap_named_read(const char *path, Rig *rig)
{
    static const char *const places[] = {"", "sparse/", "sparse/0/", "0/"};
    for (int i = 0; is_folder(path) && i < COUNT(places); i++) {
        char *folder = model_file(path, places[i]);
        const bool binary = model_has(folder, "images.bin"),
                   found = binary || model_has(folder, "images.txt");
        const bool ok = found && (binary ? read_binary : read_text)(i ? folder : path, rig);
        free(folder);
        if (found)
            return ok;
    }
    return (is_binary(path) ? read_binary : read_text)(path, rig);
}
