/* MPEG's pose traces: a table with the columns X, Y, Z, Yaw, Pitch and Roll, and a row a frame. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* As in the file: forward, left and up; yaw, pitch and roll. */
typedef struct {
    double position[3], degrees[3];
} Pose;

typedef struct {
    Pose *poses;
    size_t count;
} PoseTrace;

/* A trace has at least one pose. The caller frees the poses, even on failure. */
bool pose_trace_read(const char *path, PoseTrace *trace);
