/* Which frame of a video goes with each frame of the video that leads a command. */
#pragma once

#include "formats/video/video_reader.h"

/* Starts zeroed, and then pairs frames by number. */
typedef struct {
    bool settled;
    int *partners; /* for each frame of the leader; NULL while frames are paired by number */
    size_t count;
    Picture frame; /* the video's, as it was read */
} Pairing;

/* Follows the reading of a frame of both, by number. Listing all times takes a pass over both
 * files, so that waits until their frames first fall out of step, or `one_ended`. */
bool pairing_check(Pairing *pairing, VideoReader *video, const VideoReader *leader, bool one_ended);
/* Once there are partners, reads on to that of the leader's last frame. */
bool pairing_follow(Pairing *pairing, VideoReader *video, const VideoReader *leader);
void pairing_free(Pairing *pairing);

/* In frames a second, or 0. */
double frame_rate(const VideoReader *video);
bool rates_agree(const VideoReader *a, const VideoReader *b);
