#include "format/camera_file.h"

#include <math.h>

bool camera_file_read(const char *path, double near, double far, Rig *rig)
{
    Text *text = text_open(path);
    if (!text)
        return false;
    rig->name = copy_string(text->name);
    const bool ok = htm_cameras_read(text, rig);
    text_close(text);
    for (size_t i = 0; i < rig->count; i++) {
        rig->cameras[i].near = isnan(near) ? rig->cameras[i].near : near;
        rig->cameras[i].far = isnan(far) ? rig->cameras[i].far : far;
    }
    return ok && (rig_finish(rig) || fail_at("%s", rig->name));
}
