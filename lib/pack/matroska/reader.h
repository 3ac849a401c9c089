/* The blocks of one track of a Matroska file or stream. Unlike a player, it never passes over what
 * it does not understand, since that could be a frame. Its messages lack the file's name. */
#pragma once

#include "base/input.h"
#include "pack/matroska/header.h"

typedef struct MatroskaReader MatroskaReader;

typedef struct {
    int64_t time; /* in microseconds */
    bool key;
    const uint8_t *bytes; /* last until the next call */
    size_t count;
} MatroskaBlock;

/* Reads from where the input stands up to the first frame. A stream that has a part of its header
 * at its end is spooled. The input must outlive the reader. */
MatroskaReader *matroska_open(Input *input);
void matroska_close(MatroskaReader *file);
const MatroskaHeader *matroska_header(const MatroskaReader *file);
/* Must come before the first block is read. */
void matroska_choose(MatroskaReader *file, const MatroskaTrack *track);
/* Without `loads`, the block has no bytes. At the end, the input has ended or stands at the start
 * of another Matroska file. */
Next matroska_read(MatroskaReader *file, bool loads, MatroskaBlock *block);
/* In a file, goes to the last key frame up to frame `wanted`, unless reading on gets there sooner.
 * Returns the number of the frame that is read next, or -1 on failure. */
int64_t matroska_seek(MatroskaReader *file, int64_t wanted);
