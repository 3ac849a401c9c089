/* From a rig to the geometry between one source view and its targets. */
#pragma once

#include "geometry/cameras.h"
#include "geometry/geometry.h"

typedef struct {
    const char *view;
    const char *targets[MAX_TARGETS];
    int target_count;
    const char *between[2]; /* NULL, or two views; a target is then a part of the way between */
    const char *htm;        /* the other coded view, to round as HTM does; or NULL */
    bool free_camera;       /* a target stands in for any camera that is as far away */
    int precision, bits;
    double offset;
} SetupRequest;

/* A view of the rig, or a place `part` of the way between two. */
typedef struct {
    View from, to;
    double part;
} Place;

typedef struct {
    const Rig *rig;
    SetupRequest request;
    View source, other;
    Place targets[MAX_TARGETS];
} CameraSetup;

/* An unlisted target lies between the views with its prefix and the nearest numbers. */
bool find_place(const Rig *rig, const char *name, Place *place);
/* Looks the names up. The rig and the request's strings must outlive the setup. */
bool setup_init(CameraSetup *setup, const Rig *rig, const SetupRequest *request);
/* The geometry from `frame` on, for as long as no camera changes. Free it even on failure. */
bool setup_geometry(const CameraSetup *setup, int frame, Geometry *geometry);
/* Whether shifts can serve these frames, as far as the cameras go. Near and far are for a source
 * that has none, or 0. */
bool setup_is_rectified(const CameraSetup *setup, const int frames[2], double near, double far);
