/* One FFV1 track in Matroska, for recording. Each frame is a cluster that goes out in one write, so
 * the file is whole after every frame. FFmpeg's muxer holds frames back, rounds their times to
 * milliseconds, and takes as long to load as several frames take to pack. */
#pragma once

#include "base/output.h"
#include "base/picture.h"

typedef struct MatroskaWriter MatroskaWriter;

typedef struct {
    Shape shape;
    int rate[2], aspect[2]; /* numerator and denominator; zero where unknown */
} MatroskaVideo;

/* A list of these ends with one that has no name. */
typedef struct {
    const char *name, *value;
    bool of_track; /* or else of the file */
} MatroskaTag;

/* Nothing is written before the first
 * frame. */
MatroskaWriter *matroska_writer_new(Output *output, const MatroskaVideo *format,
                                    const Buffer *record, const MatroskaTag *tags);
void matroska_writer_free(MatroskaWriter *file);
/* The time is in microseconds from 0, and must not fall. If the write fails, a file is cut back to
 * the frame before. */
bool matroska_write(MatroskaWriter *file, const Buffer *frame, int64_t time, bool key_frame);
/* Adds the index and the length, where the output lets it go back. */
bool matroska_finish(MatroskaWriter *file);
int64_t matroska_bytes(const MatroskaWriter *file);
