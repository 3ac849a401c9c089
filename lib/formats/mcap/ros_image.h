/* ROS's sensor_msgs/Image, and the CompressedImage that holds it as a single frame. dbag(1) has
 * that format, depthopt-bag/1. */
#pragma once

#include "formats/mcap/records.h"

typedef enum { NOT_ROS, ROS_1, ROS_2 } RosVersion;
typedef enum { OTHER_TYPE, RAW_IMAGE, COMPRESSED_IMAGE } RosType;

enum { MOST_FILL = 64 };

/* All of an Image but its pixels. */
typedef struct {
    RosVersion version;
    Bytes header; /* with the padding after it */
    Bytes encoding;
    uint32_t width, height, step;
    uint8_t big_endian;
    /* What ROS 2 stores outside the fields: two bytes of options, one of padding before `step`, and
     * any after the pixels. Recorders leave what was in memory there. */
    uint8_t fill[MOST_FILL];
    size_t fill_size;
} RosImage;

RosType ros_type_of(const McapChannel *channel, const McapSchema *schema, RosVersion *version);
/* A schema of this type, with the first spare id. */
McapSchema ros_schema(RosVersion version, RosType type);
/* What a channel's metadata has under this key if it is of this type; NULL for a key that does not
 * depend on the type. */
const char *ros_type_hash(Bytes key, RosType type);

/* 2 for 16UC1 and mono16, 4 for 32FC1, and else 0. */
int ros_depth_bytes(Bytes encoding);

/* These fail, and set no error, for anything else. For depth, the pixels are `step` times `height`
 * bytes. The frame says the width and height, and the step where that is 0. */
bool ros_parse_image(RosVersion version, Bytes message, RosImage *image, Bytes *pixels);
bool ros_parse_shrunk(RosVersion version, Bytes message, RosImage *image, Bytes *frame);

/* Each replaces what the buffer had. The first returns the place of the pixels, which are zeros. */
uint8_t *ros_build_image(Buffer *message, const RosImage *image);
void ros_build_shrunk(Buffer *message, const RosImage *image, Bytes frame);
