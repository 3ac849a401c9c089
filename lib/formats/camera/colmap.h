/* The two files of COLMAP's text model. */
#pragma once

#include "formats/camera/optics.h"
#include "formats/text/text.h"

/* A line of cameras.txt, which several images may share. */
typedef struct {
    double id;
    long line;
    char model[64];
    bool known; /* the model; the rest is 0 if it is not */
    int size[2];
    double focal[2], centre[2];
    Optics distortion;
} ColmapCamera;

typedef struct {
    ColmapCamera *list; /* by rising id */
    size_t count;
} ColmapCameras;

typedef struct {
    long line;
    double quaternion[4], translation[3], camera;
} ColmapImage;

typedef struct {
    ColmapImage *list;
    char **names;
    size_t count, capacity, name_capacity;
} ColmapImages;

/* Whether the first line is like one of cameras.txt. Other formats use that name too. */
bool colmap_lists_cameras(const Lines *lines);
/* The caller frees the list, even on failure. */
bool colmap_cameras_read(Lines *lines, ColmapCameras *cameras);
const ColmapCamera *colmap_find_camera(const ColmapCameras *cameras, double id);

/* Free the images even on failure. */
bool colmap_images_read(Text *text, ColmapImages *images);
void colmap_images_free(ColmapImages *images);
