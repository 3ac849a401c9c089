/* A rig of cameras, in one form whichever file it came from. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "geometry/optics.h"

/* One view for a span of frames. */
typedef struct {
    char *view;
    int first, last;
    long line;                  /* in its file, for messages; 0 if it has none */
    double focal[2], centre[2]; /* pixels, x and y */
    double position[3];         /* right, down and forward for an unrotated camera */
    double rotation[9];         /* by rows, from those axes to the camera's */
    double near, far;           /* of the depth map; NAN where the file does not say */
    int bits;                   /* of the depth map; 0 where the file does not say */
    int size[2];                /* of its pictures; 0 where the file does not say */
    bool zero_invalid;
    char *projection; /* NULL for perspective */
    /* Of a panorama, in degrees: its longitudes, which rise to the left, and its latitudes. */
    double longitudes[2], latitudes[2];
    /* Where a file gives no size: the angle across the picture, in radians, and else 0. The focal
     * length and the centre are then 0. */
    double field_of_view;
    Optics optics;
    char *fault; /* what is wrong with this row, or NULL. It counts only if the view is used */
} Camera;

typedef struct {
    char *name; /* of its file */
    Camera *cameras;
    size_t count, capacity;
    /* What numbers in a depth file mean, where the format says: the disparities of level 0 and the
     * top level, and how many whole numbers make a unit of distance. Otherwise 0. */
    double disparities[2], whole_unit;
    bool faces_back; /* Z is negative, even where it is written without its sign */
} Rig;

/* The rows of one view, by rising frame. */
typedef struct {
    const Camera *rows;
    size_t count;
} View;

/* Adds an unrotated camera that holds for every frame. NULL past the limits. */
Camera *rig_add(Rig *rig, const char *view, long line);
/* Whether it is equirectangular. */
bool camera_is_panorama(const Camera *camera);
/* From MPEG's position, which runs forward, left and up, and its yaw, pitch and roll in degrees. */
void camera_set_pose(Camera *camera, const double position[3], const double degrees[3]);
/* Makes the stored error the camera's fault. */
void camera_blame(Camera *camera);
/* Leaves out the views that have a fault, each with a warning. Fails if none is left. */
bool rig_drop_faulty(Rig *rig);
/* Checks and sorts the rows, and turns a rig with negative Z round so that Z is positive. */
bool rig_finish(Rig *rig);
void rig_free(Rig *rig);

/* The error lists the views that there are. */
bool rig_find_view(const Rig *rig, const char *name, View *view);
/* The view that begins at this row of a finished rig. */
View rig_view_at(const Rig *rig, size_t row);
/* Fails if any row of the view has a fault. */
bool view_is_sound(View view);
bool view_camera(View view, int frame, const Camera **camera);
