/* The two files of COLMAP's model, as text or binary. */
#pragma once

#include "formats/text/text.h"
#include "geometry/optics.h"

/* A line of cameras.txt, which several images may share. */
typedef struct {
    double id;
    long line;
    char model[64];
    bool known; /* the model; the rest is 0 if it is not */
    bool panorama;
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

/* In the order of their numbers in a binary file. Those that we take have the focal lengths, cx and
 * cy, and the first terms of k1 k2 p1 p2 k3 k4 k5 k6. */
typedef struct {
    const char *name;
    int parameters;
    int focals; /* 0 for any other */
} ColmapModel;

enum { COLMAP_MODELS = 18, COLMAP_MOST_PARAMETERS = 16 };
extern const ColmapModel colmap_models[COLMAP_MODELS];

/* The values are COLMAP_MOST_PARAMETERS, with zeros after the model's. */
void colmap_set_model(ColmapCamera *camera, const ColmapModel *model, const double *values);
/* Fails if an id is given twice. */
bool colmap_sort_cameras(ColmapCameras *cameras, const char *name);

/* Whether the first line is like one of cameras.txt. Other formats use that name too. */
bool colmap_lists_cameras(const Lines *lines);
/* The caller frees the list, even on failure. */
bool colmap_cameras_read(Lines *lines, ColmapCameras *cameras);
const ColmapCamera *colmap_find_camera(const ColmapCameras *cameras, double id);

/* Free the images even on failure. */
bool colmap_images_read(Text *text, ColmapImages *images);
/* Takes over the name. */
bool colmap_add_image(ColmapImages *images, ColmapImage image, char *name);
/* These read cameras.bin and images.bin. */
bool colmap_binary_cameras(Input *input, ColmapCameras *cameras);
bool colmap_binary_images(Input *input, ColmapImages *images);
void colmap_images_free(ColmapImages *images);
