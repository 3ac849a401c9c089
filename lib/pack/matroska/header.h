/* What a Matroska file says of its video tracks. */
#pragma once

#include "pack/matroska/ebml.h"

/* The children of the elements of these names. */
typedef struct {
    Buffer info, tracks, tags;
} MatroskaHeader;

/* It points into the header. */
typedef struct {
    int64_t number; /* that its blocks carry */
    uint64_t uid;
    int width, height;
    int rate[2], aspect[2]; /* zeros where they are unknown */
    double roll, yaw;       /* in degrees */
    Element record;         /* FFV1's configuration record; not there for any other codec */
} MatroskaTrack;

static inline Element elements_in(const Buffer *buffer)
{
    return (Element){.size = (int64_t)buffer->length, .data = (const uint8_t *)buffer->text};
}

/* Counts the video tracks from 0. False after the last. */
bool matroska_video_track(const MatroskaHeader *header, int index, MatroskaTrack *track);
int matroska_video_count(const MatroskaHeader *header);
/* Of any kind. */
bool matroska_has_track(const MatroskaHeader *header, int64_t number);
/* A copy of a track's tag, or with NULL of the file's. NULL if there is none. */
char *matroska_tag(const MatroskaHeader *header, const MatroskaTrack *track, const char *name);
