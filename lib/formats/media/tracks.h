/* Which of a container's video tracks is read. */
#pragma once

#include "formats/media/libav.h"
#include "formats/video/request.h"

/* Counts the video tracks from 0, and is NULL after the last. Cover art is no track. */
AVStream *track_at(const AVFormatContext *container, int number);
/* The other way. */
int track_number(const AVFormatContext *container, const AVStream *stream);
/* Names a track as the depth. MP4 keeps a handler's name, where Matroska keeps a title. */
void track_mark_depth(AVStream *stream);
/* Takes such a name off a track. */
void track_unmark(AVStream *stream);
/* NULL on failure, with a message that lacks the file's name. */
AVStream *choose_track(const AVFormatContext *container, const ReadSettings *reading);
