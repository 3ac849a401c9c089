/* The many tags that say which way up a picture is. */
#pragma once

#include "convert/turn.h"
#include "formats/media/libav.h"

/* From EXIF's and TIFF's number. */
Turning turning_of_orientation(int orientation);
/* That number from the eXIf chunk of a PNG file, or 0. */
int exif_orientation(int descriptor, off_t at, size_t length);
int png_orientation(int descriptor);
/* Matroska's tag of clockwise degrees, for which FFmpeg 5 has no other place. */
#define ROTATE_KEY "rotate"

/* The track's display matrix, or the one for that tag. False if it has neither. */
bool stream_matrix(const AVStream *stream, int32_t matrix[9]);
/* From the frame's display matrix, or else the track's. The frame may be NULL. These two warn of a
 * slant. */
Turning turning_of_video(const AVStream *stream, const AVFrame *frame, const char *name);
/* From a Matroska projection, or else the value of that tag, which may be NULL. */
Turning turning_of_pose(double roll, double yaw, const char *tag, const char *name);
