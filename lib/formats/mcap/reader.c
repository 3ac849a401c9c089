#include "formats/mcap/reader.h"

#include <inttypes.h>

#include "base/crc.h"
#include "formats/mcap/compression.h"

struct McapReader {
    Input *input;
    int64_t position, record_start;
    uint32_t crc;              /* of all that has been read */
    uint8_t last[MAGIC_BYTES]; /* the bytes before the position */
    Buffer stored, expanded;
    Fields chunk; /* its records that are still to come */
    ChunkCompression compression;
    bool has_header, in_summary, cut_off, ended;
    uint64_t messages;
    Buffer *schemas, *channels; /* by their ids */
    int highest_id;
};

static bool is_recognised(const Input *input)
{
    const char *name = input->name;
    if (input_holds(input, 0, MCAP_MAGIC, MAGIC_BYTES))
        return true;
    if (input_holds(input, 0, "#ROSBAG", 7) || input_holds(input, 0, "SQLite f", 8))
        return fail("%s: is a ROS %s, not MCAP; convert it first: rosbags-convert " SETTING(
                        "src") " %s " SETTING("dst") " FOLDER " SETTING("dst-storage") " mcap",
                    name, *input->buffer == '#' ? "1 bag" : "2 bag in SQLite",
                    input->fd ? name : "BAG");
    if (input_holds(input, 0, "\x28\xb5\x2f\xfd", 4))
        return fail("%s: is compressed as a whole; pipe it through zstd -dc", name);
    return fail("%s: %s", name, input_buffered(input) ? "is not an MCAP file" : "is empty");
}

/* Adds up to `count` bytes. Room is made as they come, since the count may be false. */
static bool read_bytes(McapReader *reader, Buffer *to, uint64_t count)
{
    for (size_t got = 1; count && got; count -= got) {
        const size_t step = count < 1 << 20 ? (size_t)count : 1 << 20;
        if (!input_read(reader->input, buffer_room(to, step), step, &got))
            return false;
        const uint8_t *bytes = put_unset(to, got);
        const size_t fresh = got < MAGIC_BYTES ? got : MAGIC_BYTES;
        memmove(reader->last, reader->last + fresh, MAGIC_BYTES - fresh);
        memcpy(reader->last + MAGIC_BYTES - fresh, bytes + got - fresh, fresh);
        reader->crc = crc_ieee(reader->crc, bytes, got);
        reader->position += (int64_t)got;
    }
    return true;
}

McapReader *mcap_reader_open(Input *input)
{
    if (!input_fill(input, MAGIC_BYTES) || !is_recognised(input))
        return NULL;
    McapReader *reader = allocate(1, sizeof *reader);
    reader->input = input;
    reader->schemas = allocate(MCAP_IDS, sizeof *reader->schemas);
    reader->channels = allocate(MCAP_IDS, sizeof *reader->channels);
    (void)read_bytes(reader, &reader->stored, MAGIC_BYTES); /* they are buffered */
    memset(reader->last, 0, MAGIC_BYTES);
    return reader;
}

static bool damaged(const McapReader *reader, const char *what)
{
    return fail("%s: is damaged: the record at byte %" PRId64 " %s", reader->input->name,
                reader->record_start, what);
}

/* A record's length has run past the end. That is no cut if the file has its closing magic. */
static bool note_cut(McapReader *reader)
{
    reader->cut_off = reader->ended = true;
    return memcmp(reader->last, MCAP_MAGIC, MAGIC_BYTES) != 0 ||
           damaged(reader, "runs past the end");
}

/* After a power cut, a file can end in zeros where its last bytes should be. */
static bool ends_in_zeros(const McapReader *reader)
{
    return bytes_are_zero((Bytes){reader->last, MAGIC_BYTES});
}

/* No record begins with a zero, so such zeros may have begun within the one before. */
static bool runs_into_zeros(Bytes content, Bytes after)
{
    return content.size && !content.at[content.size - 1] && after.size && !*after.at;
}

static bool note_cut_or_damage(McapReader *reader, const char *what)
{
    bool zeros = ends_in_zeros(reader);
    while (zeros && reader->stored.length) {
        buffer_clear(&reader->stored);
        if (!read_bytes(reader, &reader->stored, INPUT_BUFFER))
            return false;
        zeros = bytes_are_zero(bytes_of(&reader->stored));
    }
    return zeros ? note_cut(reader) : damaged(reader, what);
}

/* Of a chunk that is not whole, the lengths and the checksum may never have been filled in. */
static bool open_chunk(McapReader *reader)
{
    Fields fields = {bytes_of(&reader->stored), false};
    take_bytes(&fields, 16); /* the times of its messages */
    const uint64_t size = take_number(&fields, 8), crc = take_number(&fields, 4);
    const Bytes name = take_counted(&fields);
    const uint64_t length = take_number(&fields, 8);
    Bytes stored = take_bytes(&fields, reader->cut_off ? fields.rest.size : length);
    if (fields.failed)
        return reader->cut_off || note_cut_or_damage(reader, "is too short for its fields");
    if (!compression_by_name(name, &reader->compression))
        return fail_at("%s: the chunk at byte %" PRId64, reader->input->name, reader->record_start);
    if (reader->cut_off && length && stored.size > length)
        return damaged(reader, "runs past the end");
    if (reader->cut_off && reader->compression && ends_in_zeros(reader))
        while (stored.size && !stored.at[stored.size - 1])
            stored.size--;
    buffer_clear(&reader->expanded);
    const bool whole = chunk_expand(&reader->expanded, reader->compression, stored,
                                    reader->cut_off ? UINT64_MAX : size);
    const Bytes records = bytes_of(&reader->expanded);
    if (!reader->cut_off &&
        (!whole || records.size != size || (crc && crc != crc_ieee(0, records.at, records.size))))
        return note_cut_or_damage(reader, "is a chunk that fails its checks");
    reader->chunk = (Fields){records, false};
    return true;
}

static bool read_closing_magic(McapReader *reader)
{
    buffer_clear(&reader->stored);
    if (!read_bytes(reader, &reader->stored, MAGIC_BYTES + 1))
        return false;
    reader->ended = true;
    reader->cut_off = reader->stored.length < MAGIC_BYTES;
    return reader->cut_off || bytes_are(bytes_of(&reader->stored), MCAP_MAGIC) ||
           damaged(reader, "is a footer, but the file goes on after it");
}

/* Takes in the records that only give the file its structure. Their opcode becomes 0. */
static bool use_structure(McapReader *reader, McapRecord *record, uint32_t crc_before)
{
    Fields fields = {record->content, false};
    const int opcode = record->opcode;
    record->opcode = 0;
    switch (opcode) {
    case OP_CHUNK:
        return open_chunk(reader);
    case OP_DATA_END: {
        const uint64_t crc = take_number(&fields, 4);
        reader->in_summary = true;
        return !crc || crc == crc_before ||
               damaged(reader, "has a checksum that the bytes before it do not match");
    }
    case OP_STATISTICS:
        return take_number(&fields, 8) <= reader->messages ||
               damaged(reader, "counts more messages than the file has");
    case OP_FOOTER:
        return read_closing_magic(reader);
    case OP_MESSAGE_INDEX:
    case OP_CHUNK_INDEX:
    case OP_ATTACHMENT_INDEX:
    case OP_METADATA_INDEX:
    case OP_SUMMARY_OFFSET:
        return true;
    default:
        record->opcode = opcode;
        return true;
    }
}

static bool read_from_file(McapReader *reader, McapRecord *record)
{
    const uint32_t crc_before = reader->crc;
    reader->record_start = reader->position;
    buffer_clear(&reader->stored);
    if (!read_bytes(reader, &reader->stored, RECORD_HEAD))
        return false;
    Fields head = {bytes_of(&reader->stored), false};
    const int opcode = (int)take_number(&head, 1);
    const uint64_t length = take_number(&head, 8);
    if (head.failed)
        return note_cut(reader);
    if (!opcode)
        return note_cut_or_damage(reader, "has no opcode");
    buffer_clear(&reader->stored);
    if (!read_bytes(reader, &reader->stored, length))
        return false;
    if (reader->stored.length < length)
        return note_cut(reader) && (opcode != OP_CHUNK || open_chunk(reader));
    Input *input = reader->input;
    if (!input_fill(input, 1))
        return false;
    const Bytes content = bytes_of(&reader->stored);
    if (opcode == OP_MESSAGE &&
        runs_into_zeros(content, (Bytes){input->buffer + input->start, input_buffered(input)}))
        return true;
    *record = (McapRecord){opcode, content, false, reader->compression};
    return use_structure(reader, record, crc_before);
}

static bool read_from_chunk(McapReader *reader, McapRecord *record)
{
    const int opcode = (int)take_number(&reader->chunk, 1);
    const Bytes content = take_bytes(&reader->chunk, take_number(&reader->chunk, 8));
    if (reader->chunk.failed || opcode < OP_SCHEMA ||
        runs_into_zeros(content, reader->chunk.rest) ||
        (opcode > OP_MESSAGE && opcode <= OP_DATA_END)) {
        reader->chunk.rest.size = 0;
        return reader->cut_off || damaged(reader, "is a chunk that does not hold whole messages");
    }
    *record = (McapRecord){opcode, content, true, reader->compression};
    return true;
}

/* Writers repeat a definition, though not always with its metadata in the same order. */
static bool define(McapReader *reader, int id, McapRecord *record, size_t fixed)
{
    Buffer *known = record->opcode == OP_SCHEMA ? &reader->schemas[id] : &reader->channels[id];
    reader->highest_id = id > reader->highest_id ? id : reader->highest_id;
    if (!known->length) {
        put_bytes(known, record->content);
        return true;
    }
    record->opcode = 0;
    return reader->in_summary ||
           (known->length >= fixed && !memcmp(known->text, record->content.at, fixed)) ||
           damaged(reader, "gives a schema or channel the id of another");
}

/* The opcode of a repeated definition becomes 0. */
static bool check_record(McapReader *reader, McapRecord *record)
{
    static const char too_short[] = "is or holds one that is too short for its fields";
    McapSchema schema;
    McapChannel channel;
    McapMessage message;
    Buffer index = {0};
    if (reader->has_header == (record->opcode == OP_HEADER))
        return damaged(reader, reader->has_header ? "is a second header" : "is not a header");
    reader->has_header = true;
    switch (record->opcode) {
    case OP_SCHEMA:
        if (!mcap_parse_schema(record->content, &schema))
            return damaged(reader, too_short);
        record->opcode = schema.id ? OP_SCHEMA : 0;
        return !schema.id || define(reader, schema.id, record, record->content.size);
    case OP_CHANNEL:
        if (!mcap_parse_channel(record->content, &channel))
            return damaged(reader, too_short);
        if (channel.schema && !reader->schemas[channel.schema].length)
            return damaged(reader, "has a channel whose schema is missing");
        return define(reader, channel.id, record,
                      (size_t)(channel.encoding.at + channel.encoding.size - record->content.at));
    case OP_MESSAGE:
        reader->messages++;
        if (!mcap_parse_message(record->content, &message))
            return damaged(reader, too_short);
        return reader->channels[message.channel].length ||
               damaged(reader, "has a message whose channel is missing");
    case OP_ATTACHMENT:
    case OP_METADATA: {
        const bool ok = mcap_put_index_fields(&index, record->opcode, record->content);
        buffer_free(&index);
        return ok || damaged(reader, too_short);
    }
    default:
        return true;
    }
}

Next mcap_read(McapReader *reader, McapRecord *record)
{
    while (reader->chunk.rest.size || !reader->ended) {
        record->opcode = 0;
        if (!(reader->chunk.rest.size ? read_from_chunk : read_from_file)(reader, record) ||
            (record->opcode && !check_record(reader, record)))
            return NEXT_ERROR;
        if (record->opcode)
            return NEXT_OK;
    }
    if (!reader->has_header)
        return fail_next("%s: ends before its header", reader->input->name);
    if (reader->cut_off)
        warn("%s: is cut off at byte %" PRId64 "; taking its %" PRIu64 " whole message%s",
             reader->input->name, reader->position, reader->messages,
             reader->messages == 1 ? "" : "s");
    reader->cut_off = false;
    return NEXT_END;
}

Bytes mcap_definition(const McapReader *reader, Opcode opcode, int id)
{
    return bytes_of(opcode == OP_SCHEMA ? &reader->schemas[id] : &reader->channels[id]);
}

int64_t mcap_bytes_read(const McapReader *reader)
{
    return reader->position;
}

void mcap_reader_close(McapReader *reader)
{
    if (!reader)
        return;
    for (int id = 0; id <= reader->highest_id; id++) {
        buffer_free(&reader->schemas[id]);
        buffer_free(&reader->channels[id]);
    }
    release(reader->schemas);
    release(reader->channels);
    buffer_free(&reader->stored);
    buffer_free(&reader->expanded);
    release(reader);
}
