/* The bytes of Y4M and raw video, for video_reader.c. */
#pragma once

#include "formats/video/video_reader.h"

/* These two set the video's format: from the header, or from its hint. */
bool plain_open_y4m(VideoReader *video);
bool plain_open_raw(VideoReader *video);
/* It does not count the frame. */
Next plain_read_frame(VideoReader *video);
/* In a file, passes over and counts the whole frames before frame `wanted`. */
bool plain_seek_frames(VideoReader *video, int wanted);
