/* What a stream carries beside its packets. FFmpeg 6.1 moved it from the stream to its parameters.
 */
#pragma once

#include "formats/media/libav.h"

/* NULL if the stream has none of this type. */
const void *side_data_find(const AVStream *stream, enum AVPacketSideDataType type, size_t *size);
void side_data_add(AVStream *stream, enum AVPacketSideDataType type, const void *bytes,
                   size_t size);
/* Copies this type, if `from` has it and `to` does not. Returns whether `to` then has it. */
bool side_data_copy(AVStream *to, const AVStream *from, enum AVPacketSideDataType type);
