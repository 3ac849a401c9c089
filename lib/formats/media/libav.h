/* What the files of this folder share. Only dcat links them, and with them FFmpeg's libraries. */
#pragma once

#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libswscale/swscale.h>

#include "formats/video/y4m.h"

/* The key under which containers and PNG files hold a DepthScale. */
#define SCALE_KEY "comment"
#define SCALE_LEAD "depthopt "
/* Changes the scale, if the value of that key, which may be NULL, is a note of ours. */
void read_scale_note(const char *value, DepthScale *scale);

/* Keeps the libraries quiet. The first error that they log from now on is remembered. */
void libav_listen(void);
/* That error, or NULL. Demuxers tell of a file that is cut off in no other way. */
const char *libav_complaint(void);
/* Fails with "NAME: WHAT: cause" if the status is below 0. */
bool libav_check(int status, const char *name, const char *what);

/* Reads a file from its start, or writes a descriptor. It does not own that. Nothing else is ever
 * opened. */
AVIOContext *libav_io(int descriptor, bool writing);
void libav_io_free(AVIOContext **io);

/* AV_PIX_FMT_NONE if there is none. */
enum AVPixelFormat libav_format(Shape shape);
/* Converts a frame of the same size. `scaler` starts as NULL and is kept between calls. Both frames
 * need their `color_range`, and the matrix of whichever is YUV is in from->colorspace. */
bool libav_convert(struct SwsContext **scaler, AVFrame *to, const AVFrame *from);
/* Describes a stream of our own coders, with a copy of its header. The caller frees it. */
AVCodecParameters *libav_depth_parameters(enum AVCodecID codec, Shape shape, const void *header,
                                          size_t size);
/* Lets a frame point at a picture's planes. */
void libav_wrap(AVFrame *frame, const Picture *picture);

/* What a stream carries beside its packets. FFmpeg 6.1 moved it to its parameters. */

/* NULL if the stream has none of this type. */
const void *side_data_find(const AVStream *stream, enum AVPacketSideDataType type, size_t *size);
void side_data_add(AVStream *stream, enum AVPacketSideDataType type, const void *bytes,
                   size_t size);
/* Copies this type, if `from` has it and `to` does not. Returns whether `to` then has it. */
bool side_data_copy(AVStream *to, const AVStream *from, enum AVPacketSideDataType type);
