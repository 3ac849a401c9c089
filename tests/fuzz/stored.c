#include "stored.h"

#include <unistd.h>

#include "api/depthopt.h"
#include "base/crc.h"
#include "base/scratch_file.h"
#include "formats/mcap/reader.h"
#include "formats/mcap/ros_image.h"
#include "formats/mcap/writer.h"

/* The checksum would stop nearly every mutation, so it is made right. */
bool fuzz_frame(const char *path)
{
    uint8_t given[4096];
    size_t size = 0;
    Input *input = input_open(path);
    bool ok = input && input_read(input, given, sizeof given, &size);
    input_close(input);
    uint8_t *bytes = memcpy(allocate(size + !size, 1), given, size);
    if (size >= 4)
        memcpy(bytes + size - 4, &(uint32_t){crc_ieee(0, bytes, size - 4)}, 4);
    depthopt_info info;
    ok = ok && !depthopt_inspect(bytes, size, &info, NULL);
    if (ok) {
        void *pixels = allocate_unset((size_t)info.width * info.height + 1, info.type);
        ok = !depthopt_decode(
            bytes, size, &(depthopt_frame){info.width, info.height, info.type, pixels, 0}, NULL);
        free(pixels);
    }
    free(bytes);
    return ok;
}

/* What is accepted as depth must be built again from its parts, and from its shrunk form. */
static void use_message(RosVersion version, Bytes message)
{
    RosImage image, again;
    Bytes pixels, frame;
    Buffer shrunk = {0}, built = {0};
    if (ros_parse_shrunk(version, message, &image, &frame))
        ros_build_image(&built, &image);
    if (ros_parse_image(version, message, &image, &pixels) && ros_depth_bytes(image.encoding) &&
        image.step < 1000000000) {
        ros_build_shrunk(&shrunk, &image, pixels);
        if (!ros_parse_shrunk(version, bytes_of(&shrunk), &again, &frame))
            abort();
        again.width = image.width;
        again.height = image.height;
        again.step = image.step;
        memcpy(ros_build_image(&built, &again), frame.at, frame.size);
        if (!bytes_equal(bytes_of(&built), message))
            abort();
    }
    buffer_free(&shrunk);
    buffer_free(&built);
}

/* Returns the number of messages, or -1. The writer may be NULL. */
static int64_t copy_records(Input *input, McapWriter *writer)
{
    McapReader *reader = input ? mcap_reader_open(input) : NULL;
    McapRecord record;
    McapMessage message;
    Next next = NEXT_ERROR;
    int64_t messages = 0;
    while (reader && (next = mcap_read(reader, &record)) == NEXT_OK) {
        const bool is_message = record.opcode == OP_MESSAGE;
        messages += is_message;
        if (is_message && mcap_parse_message(record.content, &message))
            for (RosVersion version = ROS_1; version <= ROS_2; version++)
                use_message(version, message.data);
        if (writer && !(mcap_set_compression(writer, record.compression) &&
                        (is_message ? mcap_write_message(writer, &message)
                         : record.opcode == OP_SCHEMA || record.opcode == OP_CHANNEL
                             ? mcap_define(writer, (Opcode)record.opcode, record.content) >= 0
                             : mcap_write_record(writer, &record))))
            abort();
    }
    mcap_reader_close(reader);
    input_close(input);
    return next == NEXT_END ? messages : -1;
}

/* What is accepted must be read again from what we write of it. */
bool fuzz_mcap(const char *path)
{
    ScratchFile file;
    if (!scratch_file_open(&file))
        abort();
    Pool *pool = pool_new(1);
    McapWriter *writer = mcap_writer_new(output_adopt(dup(file.descriptor), "the copy"), pool);
    const int64_t messages = copy_records(input_open(path), writer);
    if ((messages >= 0 && !mcap_writer_finish(writer)) || !outputs_commit() ||
        lseek(file.descriptor, 0, SEEK_SET) != 0)
        abort();
    if (messages < 0)
        close(file.descriptor);
    else if (copy_records(input_adopt(file.descriptor, "the copy"), NULL) != messages)
        abort();
    mcap_writer_free(writer);
    pool_free(pool);
    return messages >= 0;
}
