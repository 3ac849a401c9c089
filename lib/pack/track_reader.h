/* The frames of an FFV1 track that we have written, in our own Matroska file or in a copy of it:
 * levels, or codes with their table. Its messages lack the file's name. */
#pragma once

#include "base/picture.h"
#include "pack/code_table.h"
#include "pack/matroska/reader.h"

typedef struct TrackReader TrackReader;

typedef struct {
    const Picture *picture; /* lasts until the next is read */
    int64_t time;           /* in microseconds */
    char interlacing;       /* Y4M's letter, or 0 */
} TrackFrame;

/* Whether this video track, counted from 0, is FFV1 of the kind that we write. */
bool track_is_ours(const MatroskaHeader *header, int index);
/* For such a track. The file must outlive the reader. With 0 threads, one for each core. */
TrackReader *track_open(MatroskaReader *file, int index, int threads);
void track_close(TrackReader *reader);
/* Empty for levels. */
const CodeTable *track_table(const TrackReader *reader);
Next track_read(TrackReader *reader, TrackFrame *frame);
/* Passes over the next frame without decoding it. Frames cannot be read after that. */
Next track_pass(TrackReader *reader, int64_t *time);
/* As matroska_seek(). */
int64_t track_seek(TrackReader *reader, int64_t wanted);
