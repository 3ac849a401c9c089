/* The frames of one file, as its decoder gives them. */
#pragma once

#include "base/times.h"
#include "convert/turn.h"
#include "formats/media/libav.h"
#include "formats/video/file_kinds.h"
#include "formats/video/request.h"

/* Opens the container that a file holds, from its start. Close it even on failure. */
bool demuxer_open(AVFormatContext **container, const Input *input);
void demuxer_close(AVFormatContext **container);

typedef struct Decoder Decoder;

/* The input must outlive the decoder. It is a file, or a stream of Matroska that remembers its
 * bytes. With 0 threads, one for each core. */
Decoder *decoder_open(Input *input, const ReadSettings *reading, int threads);
void decoder_close(Decoder *decoder);
/* The frame lasts until the next call. Any damage is an error. */
Next decoder_next(Decoder *decoder, const AVFrame **frame);
/* After the last frame, goes on to a file that `cat` has put behind this one. */
Next decoder_next_file(Decoder *decoder, int threads);
/* Of that frame. NO_TIME unless the file is a container. */
int64_t decoder_time(const Decoder *decoder);
/* In place of decoding the frames. */
bool decoder_list_times(Decoder *decoder, Times *times);
/* Passes over as many of the next `count` frames as need no decoding, and counts them, or -1. */
int decoder_skip(Decoder *decoder, int count);
/* Whether it is known without decoding that no frame is left. */
bool decoder_is_spent(const Decoder *decoder);

/* Whether the frames are the channel that was asked for. */
bool decoder_picks_channel(const Decoder *decoder);
/* Whether it reads the depth map that is inside a photo. */
bool decoder_has_both(const Decoder *decoder);
FileKind decoder_kind(const Decoder *decoder);
/* These tell of the file, once its first frame has been decoded. */
void decoder_describe(const Decoder *decoder, VideoFormat *format);
/* Empty unless the samples are dpack's codes. */
const CodeTable *decoder_table(const Decoder *decoder);
Turning decoder_turning(const Decoder *decoder);
/* Changes the scale and the range, if the file or its current frame has a note of them. */
void decoder_read_notes(const Decoder *decoder, VideoFormat *format);
