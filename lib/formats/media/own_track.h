/* A track of our own FFV1 in Matroska, which is read without FFmpeg. */
#pragma once

#include "base/times.h"
#include "convert/turn.h"
#include "formats/media/libav.h"
#include "pack/track_reader.h"

/* Starts zeroed. */
typedef struct {
    Input *input;
    MatroskaReader *file;
    TrackReader *reader;
    int index; /* among the video tracks */
    TrackFrame frame;
} OwnTrack;

/* Reads the header from where the input stands. Close it even on failure. */
bool own_track_open_file(OwnTrack *own, Input *input);
/* Whether the file has one video track, and that is ours. */
bool own_track_is_alone(const OwnTrack *own);
bool own_track_choose(OwnTrack *own, int index, int threads);
void own_track_close(OwnTrack *own);
Next own_track_next(OwnTrack *own, AVFrame *frame);
/* The input must be a file. Reading can go on afterwards. */
bool own_track_list_times(const OwnTrack *own, Times *times);
/* Sets the rate, the aspect and the interlacing. */
void own_track_describe(const OwnTrack *own, VideoFormat *format);
/* Changes the scale, if the file has a note of it. */
void own_track_read_notes(const OwnTrack *own, VideoFormat *format);
Turning own_track_turning(const OwnTrack *own);
