#include "formats/camera/camera_file.h"

#include <math.h>
#include <string.h>

#include "formats/camera/colmap.h"

static bool any_begins(const Lines *lines, const char *word)
{
    for (size_t i = 0; i < lines->count; i++)
        if (!strncasecmp(lines->list[i].text, word, strlen(word)))
            return true;
    return false;
}

/* `signed_depth` is set for a file whose positions may be meant for negative Z. */
static bool read_lines(Text *text, const char *path, Rig *rig, bool *signed_depth)
{
    Lines lines;
    bool ok = lines_read(text, &lines);
    *signed_depth = true;
    if (!ok || !lines.count)
        ok = ok && fail("%s: is empty, expected cameras", text->name);
    else if (any_begins(&lines, "CameraParameterFile") || any_begins(&lines, "LeftCameraName"))
        ok = vsrs_run_read(&lines, path, rig);
    else if (strchr(lines.list->text, '=')) {
        *signed_depth = false;
        ok = middlebury_cameras_read(&lines, rig);
    } else if (colmap_lists_cameras(&lines)) {
        *signed_depth = false;
        ok = colmap_model_read(path, &lines, rig);
    } else if (vsrs_first_name(&lines) < lines.count)
        ok = vsrs_cameras_read(&lines, rig);
    else
        ok = htm_cameras_read(&lines, rig);
    lines_free(&lines);
    return ok;
}

/* The sign of Z tells which way the positions run. A file that has depths has settled that, so the
 * new ones take its sign. */
static void replace_depths(Rig *rig, double near, double far, bool signed_depth)
{
    const double given = (isnan(near) ? far : near) < 0 ? -1 : 1;
    double sign = signed_depth ? given : 1;
    for (size_t i = 0; i < rig->count; i++)
        if (!isnan(rig->cameras[i].near))
            sign = rig->cameras[i].near < 0 ? -1 : 1;
    if (!isnan(near) || !isnan(far))
        rig->disparities[0] = rig->disparities[1] = 0;
    for (size_t i = 0; i < rig->count; i++) {
        Camera *camera = &rig->cameras[i];
        camera->near = isnan(near) ? camera->near : near * given * sign;
        camera->far = isnan(far) ? camera->far : far * given * sign;
    }
}

static bool read_by_content(const char *path, Rig *rig, bool *signed_depth)
{
    Text *text = text_open(path);
    if (!text)
        return false;
    rig->name = copy_string(text->name);
    const int first = text_skip_space(text);
    const bool ok = first == '{' || first == '[' ? json_cameras_read(text, rig)
                                                 : read_lines(text, path, rig, signed_depth);
    text_close(text);
    return ok;
}

bool camera_file_read(const char *path, double near, double far, Rig *rig)
{
    bool signed_depth = false;
    const bool ok = colmap_is_named(path) ? colmap_named_read(path, rig)
                                          : read_by_content(path, rig, &signed_depth);
    replace_depths(rig, near, far, signed_depth);
    return ok && (rig_finish(rig) || fail_at("%s", rig->name));
}
