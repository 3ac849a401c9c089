/* Camera files, as depthopt-cameras(5) describes them. */
#pragma once

#include "geometry/cameras.h"
#include "text/lines.h"

/* Recognises the format from the content. `near` and `far` replace the file's own, unless they
 * are NAN. Free the rig even on failure. */
bool camera_file_read(const char *path, double near, double far, Rig *rig);
/* Our own JSON form. */
void cameras_add_json(Buffer *buffer, const Rig *rig);

/* One reader a format. Each adds to the rig, and names the file in its errors. */
bool htm_cameras_read(Lines *lines, Rig *rig);
/* The line of the first camera's name, or the count. Some files have a table of depths before it.
 */
size_t vsrs_first_name(const Lines *lines);
bool vsrs_cameras_read(Lines *lines, Rig *rig);
/* `path` is the configuration's own, beside which its camera file is sought. */
bool vsrs_run_read(Lines *lines, const char *path, Rig *rig);
bool middlebury_cameras_read(Lines *lines, Rig *rig);
bool json_cameras_read(Text *text, Rig *rig);
