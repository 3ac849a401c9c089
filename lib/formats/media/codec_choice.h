/* The codec and samples for each kind of file: lossless for depth, and good for texture.
 */
#pragma once

#include "formats/media/libav.h"
#include "formats/video/file_kinds.h"
#include "formats/video/request.h"

typedef struct {
    const char *encoder; /* NULL for FFV1 and arrays, which we write ourselves */
    const char *options; /* as key=value,key=value */
    int bits;            /* to which depth is scaled first */
    enum AVPixelFormat format;
    bool even; /* an odd size is padded */
} CodecChoice;

bool choose_codec(const char *name, Shape shape, const WriteSettings *request, CodecChoice *choice);
