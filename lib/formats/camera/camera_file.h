/* Camera files, as depthopt-cameras(5) describes them. */
#pragma once

#include "base/json.h"
#include "formats/text/text.h"
#include "geometry/cameras.h"

/* Recognises the format from the content, or a COLMAP model from its name. `near` and `far` replace
 * the file's own, unless they are NAN. Free the rig even on failure. */
bool camera_file_read(const char *path, double near, double far, Rig *rig);
/* Our own JSON form. */
void cameras_add_json(Buffer *buffer, const Rig *rig);

/* One reader a format. Each adds to the rig, and names the file in its errors. */
bool htm_cameras_read(Lines *lines, Rig *rig);
/* The line of the first camera's name, or the count. A table of depths may come before it. */
size_t vsrs_first_name(const Lines *lines);
bool vsrs_cameras_read(Lines *lines, Rig *rig);
/* `path` is the configuration's own, beside which its camera file is sought. */
bool vsrs_run_read(Lines *lines, const char *path, Rig *rig);
bool middlebury_cameras_read(Lines *lines, Rig *rig);
bool json_cameras_read(Text *text, Rig *rig);
/* Its caller names the file. */
bool nerf_cameras_read(const cJSON *root, Rig *rig);
/* Whether the path can only mean a COLMAP model: a folder, images.txt or a binary part. */
bool colmap_is_named(const char *path);
bool colmap_named_read(const char *path, Rig *rig);
/* The same with the lines of its cameras.txt. Both name the rig after images.txt. */
bool colmap_model_read(const char *path, Lines *camera_lines, Rig *rig);
