/* A container that is being written, and the streams that are copied into it. */
#pragma once

#include "base/output.h"
#include "formats/media/libav.h"

typedef struct {
    const char *name; /* says which kind it is */
    int descriptor;
    AVFormatContext *context;
} Container;

/* It must stay where it is. */
void container_open(Container *container, const Output *output, const char *name);
void container_close(Container *container);
bool container_is_quicktime(const Container *container);
bool container_can_hold(const Container *container, enum AVCodecID codec);
AVStream *container_add(Container *container, const AVCodecParameters *parameters, AVRational tick);
/* A stream for the packets of another, with its language, its role and its side data. */
AVStream *container_add_copy(Container *container, const AVStream *from);
/* Gives such a copy of a video the rotation that it had, in the way that this container has. */
bool container_keep_upright(const Container *container, AVStream *copy, const AVStream *from);
bool container_start(Container *container);
/* Takes the packet, whose times count in `tick`. */
bool container_put(Container *container, AVPacket *packet, const AVStream *stream, AVRational tick);
bool container_finish(Container *container);
