#include "formats/mcap/ros_image.h"

#define FORMAT_NAME "; depthopt-bag/1"
#define NEXT_TYPE                                                                                  \
    "================================================================================\nMSG: "
#define IMAGE_FIELDS                                                                               \
    "std_msgs/Header header\nuint32 height\nuint32 width\nstring encoding\nuint8 is_bigendian\n"   \
    "uint32 step\nuint8[] data\n"
#define COMPRESSED_FIELDS "std_msgs/Header header\nstring format\nuint8[] data\n"
#define HEADER_1 NEXT_TYPE "std_msgs/Header\nuint32 seq\ntime stamp\nstring frame_id\n"
#define HEADER_2                                                                                   \
    NEXT_TYPE "std_msgs/Header\nbuiltin_interfaces/Time stamp\nstring frame_id\n" NEXT_TYPE        \
              "builtin_interfaces/Time\nint32 sec\nuint32 nanosec\n"

enum { LITTLE_ENDIAN_CDR = 0x0100, OPTION_BYTES = 2, LEAST_FILL = OPTION_BYTES + 1 };

static const struct {
    const char *name, *definition, *hash;
} types[][3] = {
    [ROS_1] = {[RAW_IMAGE] = {"sensor_msgs/Image", IMAGE_FIELDS HEADER_1,
                              "060021388200f6f0f447d0fcd9c64743"},
               [COMPRESSED_IMAGE] = {"sensor_msgs/CompressedImage", COMPRESSED_FIELDS HEADER_1,
                                     "8f7a12909da2c9d3332d540a0977563f"}},
    [ROS_2] = {
        [RAW_IMAGE] = {"sensor_msgs/msg/Image", IMAGE_FIELDS HEADER_2,
                       "RIHS01_d31d41a9a4c4bc8eae9be757b0beed306564f7526c88ea6a4588fb9582527d47"},
        [COMPRESSED_IMAGE] = {
            "sensor_msgs/msg/CompressedImage", COMPRESSED_FIELDS HEADER_2,
            "RIHS01_15640771531571185e2efc8a100baf923961a4d15d5569652e6cb6691e8e371a"}}};

RosType ros_type_of(const McapChannel *channel, const McapSchema *schema, RosVersion *version)
{
    *version = bytes_are(channel->encoding, "ros1")  ? ROS_1
               : bytes_are(channel->encoding, "cdr") ? ROS_2
                                                     : NOT_ROS;
    for (RosType type = RAW_IMAGE; *version && type <= COMPRESSED_IMAGE; type++)
        if (bytes_are(schema->name, types[ROS_1][type].name) ||
            bytes_are(schema->name, types[ROS_2][type].name))
            return type;
    return OTHER_TYPE;
}

McapSchema ros_schema(RosVersion version, RosType type)
{
    return (McapSchema){SPARE_ID, bytes_of_text(types[version][type].name),
                        bytes_of_text(version == ROS_1 ? "ros1msg" : "ros2msg"),
                        bytes_of_text(types[version][type].definition)};
}

const char *ros_type_hash(Bytes key, RosType type)
{
    return bytes_are(key, "md5sum")            ? types[ROS_1][type].hash
           : bytes_are(key, "topic_type_hash") ? types[ROS_2][type].hash
                                               : NULL;
}

int ros_depth_bytes(Bytes encoding)
{
    return bytes_are(encoding, "16UC1") || bytes_are(encoding, "mono16") ? 2
           : bytes_are(encoding, "32FC1")                                ? 4
                                                                         : 0;
}

/* ROS 2 puts each 32-bit number at a multiple of four bytes, and ends each string with a NUL. */
static size_t padding_at(RosVersion version, size_t position)
{
    return version == ROS_2 ? -position % 4 : 0;
}

static Bytes take_padding(Fields *fields, RosVersion version, Bytes message)
{
    return take_bytes(fields, padding_at(version, message.size - fields->rest.size));
}

static Bytes take_string(Fields *fields, RosVersion version)
{
    Bytes string = take_counted(fields);
    if (version == ROS_2) {
        fields->failed |= !string.size || string.at[string.size - 1];
        string.size -= string.size > 0;
    }
    return string;
}

static void put_string(Buffer *message, RosVersion version, Bytes string)
{
    put_number(message, string.size + (version == ROS_2), 4);
    put_bytes(message, string);
    put_number(message, 0, version == ROS_2);
}

static Fields take_header(RosVersion version, Bytes message, RosImage *image)
{
    Fields fields = {message, false};
    *image = (RosImage){.version = version, .fill_size = LEAST_FILL};
    if (version == ROS_2) {
        fields.failed = take_number(&fields, 2) != LITTLE_ENDIAN_CDR;
        memcpy(image->fill, &(uint16_t){(uint16_t)take_number(&fields, 2)}, OPTION_BYTES);
    }
    image->header = fields.rest;
    take_bytes(&fields, version == ROS_1 ? 12 : 8); /* a sequence number, and the stamp */
    take_counted(&fields);
    take_padding(&fields, version, message);
    image->header.size -= fields.rest.size;
    return fields;
}

static void put_header(Buffer *message, const RosImage *image, const uint8_t *options)
{
    buffer_clear(message);
    if (image->version == ROS_2) {
        put_number(message, LITTLE_ENDIAN_CDR, 2);
        put_bytes(message, (Bytes){options, OPTION_BYTES});
    }
    put_bytes(message, image->header);
}

bool ros_parse_image(RosVersion version, Bytes message, RosImage *image, Bytes *pixels)
{
    Fields fields = take_header(version, message, image);
    image->height = (uint32_t)take_number(&fields, 4);
    image->width = (uint32_t)take_number(&fields, 4);
    image->encoding = take_string(&fields, version);
    image->big_endian = (uint8_t)take_number(&fields, 1);
    const Bytes padding = take_padding(&fields, version, message);
    image->fill[OPTION_BYTES] = padding.size ? *padding.at : 0;
    image->step = (uint32_t)take_number(&fields, 4);
    *pixels = take_counted(&fields);
    const uint64_t sample = (uint64_t)ros_depth_bytes(image->encoding);
    if (fields.failed || !sample)
        return !fields.failed;
    if (fields.rest.size > (version == ROS_2 ? MOST_FILL - LEAST_FILL : 0))
        return false;
    memcpy(image->fill + LEAST_FILL, fields.rest.at, fields.rest.size);
    image->fill_size += fields.rest.size;
    return image->step >= image->width * sample &&
           pixels->size == (uint64_t)image->step * image->height;
}

uint8_t *ros_build_image(Buffer *message, const RosImage *image)
{
    const size_t size = (size_t)image->step * image->height;
    put_header(message, image, image->fill);
    put_number(message, image->height, 4);
    put_number(message, image->width, 4);
    put_string(message, image->version, image->encoding);
    put_number(message, image->big_endian, 1);
    put_number(message, image->fill[OPTION_BYTES], padding_at(image->version, message->length));
    put_number(message, image->step, 4);
    put_number(message, size, 4);
    const size_t start = message->length;
    memset(put_unset(message, size), 0, size);
    if (image->version == ROS_2)
        put_bytes(message, (Bytes){image->fill + LEAST_FILL, image->fill_size - LEAST_FILL});
    return (uint8_t *)message->text + start;
}

void ros_build_shrunk(Buffer *message, const RosImage *image, Bytes frame)
{
    Buffer format = {0};
    buffer_printf(&format, "%.*s" FORMAT_NAME, SHOWN(image->encoding));
    if (image->big_endian)
        buffer_printf(&format, "; is_bigendian=%d", image->big_endian);
    if (image->step != image->width * (uint32_t)ros_depth_bytes(image->encoding))
        buffer_printf(&format, "; step=%u", (unsigned)image->step);
    const bool filled =
        image->fill_size > LEAST_FILL || !bytes_are_zero((Bytes){image->fill, LEAST_FILL});
    for (size_t i = 0; filled && i < image->fill_size; i++)
        buffer_printf(&format, "%s%02x", i ? "" : "; fill=", image->fill[i]);
    put_header(message, image, (const uint8_t[OPTION_BYTES]){0});
    put_string(message, image->version, bytes_of(&format));
    put_number(message, 0, padding_at(image->version, message->length));
    put_counted(message, frame);
    buffer_free(&format);
}

/* Up to `most` of them, and at least one. */
static uint32_t take_digits(Fields *fields, unsigned base, int most)
{
    static const char digits[] = "0123456789abcdef";
    uint32_t number = 0;
    int count = 0;
    for (const char *digit; count < most && fields->rest.size && !fields->failed &&
                            (digit = memchr(digits, *fields->rest.at, base));
         count++) {
        number = number * base + (uint32_t)(digit - digits);
        take_bytes(fields, 1);
    }
    fields->failed |= !count;
    return number;
}

bool ros_parse_shrunk(RosVersion version, Bytes message, RosImage *image, Bytes *frame)
{
    Fields fields = take_header(version, message, image);
    Fields format = {take_string(&fields, version), false};
    take_padding(&fields, version, message);
    *frame = take_counted(&fields);
    const uint8_t *end = memchr(format.rest.at, ';', format.rest.size);
    image->encoding = take_bytes(&format, end ? (size_t)(end - format.rest.at) : 0);
    memset(image->fill, 0, LEAST_FILL);
    if (fields.failed || !ros_depth_bytes(image->encoding) || !take_text(&format, FORMAT_NAME))
        return false;
    if (take_text(&format, "; is_bigendian="))
        image->big_endian = (uint8_t)take_digits(&format, 10, 3);
    if (take_text(&format, "; step="))
        image->step = take_digits(&format, 10, 9);
    if (take_text(&format, "; fill="))
        for (image->fill_size = 0; image->fill_size < MOST_FILL && format.rest.size;)
            image->fill[image->fill_size++] = (uint8_t)take_digits(&format, 16, 2);
    return !format.failed && !format.rest.size && image->fill_size >= LEAST_FILL;
}
