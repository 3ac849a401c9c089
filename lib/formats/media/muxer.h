/* One video in a container, with what it takes over from the file that it was made from. */
#pragma once

#include "base/input.h"
#include "formats/media/libav.h"
#include "formats/video/video_writer.h"

typedef struct Muxer Muxer;

/* The container is the one that `name` stands for, and goes to the output. */
Muxer *muxer_new(const Output *output, const char *name);
void muxer_free(Muxer *muxer);
bool muxer_start(Muxer *muxer, const AVCodecParameters *video, const VideoFormat *format,
                 const WriteSettings *request);
/* Times count frames. */
bool muxer_write(Muxer *muxer, AVPacket *packet);
bool muxer_finish(Muxer *muxer);

/* Puts in a container the units of HEVC that stream_output.h sends. */
bool mux_stream(Input *input, const Output *output, const Request *request);
