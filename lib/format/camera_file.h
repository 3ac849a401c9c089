/* Camera files, as depthopt-cameras(5) describes them. */
#pragma once

#include "core/cameras.h"
#include "format/text.h"

/* `near` and `far` replace the file's own, unless they are NAN. Free the rig even on failure. */
bool camera_file_read(const char *path, double near, double far, Rig *rig);

/* One reader a format. Each adds to the rig, and names the file in its errors. */
bool htm_cameras_read(Text *text, Rig *rig);
