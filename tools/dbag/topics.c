#include "dbag/topics.h"

#include <stdio.h>

#include "base/number.h"

/* A shrunk channel's metadata keeps what the original had under keys that begin so. */
#define KEPT "depthopt."

static McapSchema schema_of(const Topics *topics, int id)
{
    McapSchema schema;
    mcap_parse_schema(mcap_definition(topics->reader, OP_SCHEMA, id), &schema);
    return schema;
}

static Bytes without_suffix(Bytes topic)
{
    const size_t length = strlen(SHRUNK_SUFFIX);
    const bool has = topic.size >= length &&
                     bytes_are((Bytes){topic.at + topic.size - length, length}, SHRUNK_SUFFIX);
    return (Bytes){topic.at, topic.size - (has ? length : 0)};
}

static Bytes next_name(const char **names)
{
    const Bytes name = {(const uint8_t *)*names, strcspn(*names, ",")};
    *names += name.size + ((*names)[name.size] == ',');
    return name;
}

static bool has_name(const Channel *channel, Bytes name)
{
    return bytes_equal(name, channel->fields.topic) ||
           bytes_equal(name, without_suffix(channel->fields.topic));
}

void topics_add(Topics *topics, int id)
{
    Channel *channel = topics->channels[id] = allocate(1, sizeof *channel);
    mcap_parse_channel(mcap_definition(topics->reader, OP_CHANNEL, id), &channel->fields);
    const McapSchema schema = schema_of(topics, channel->fields.schema);
    const Bytes topic = channel->fields.topic;
    channel->type = ros_type_of(&channel->fields, &schema, &channel->version);
    channel->same_id = channel->changed_id = -1;
    for (const char *rest = topics->names; rest && *rest;)
        channel->named |= has_name(channel, next_name(&rest));
    channel->changes = (channel->named || !topics->names) &&
                       (topics->restoring ? channel->type == COMPRESSED_IMAGE &&
                                                without_suffix(topic).size < topic.size
                                          : channel->type == RAW_IMAGE);
}

/* Of one of the input's schemas; -1 after a failure. */
static int schema_id(Topics *topics, int id)
{
    if (id && !topics->schema_ids[id])
        topics->schema_ids[id] =
            mcap_define(topics->writer, OP_SCHEMA, mcap_definition(topics->reader, OP_SCHEMA, id));
    return topics->schema_ids[id];
}

static int own_schema_id(Topics *topics, RosVersion version, RosType type)
{
    const McapSchema schema = ros_schema(version, type);
    Buffer content = {0};
    mcap_put_schema(&content, &schema);
    const int id = mcap_define(topics->writer, OP_SCHEMA, bytes_of(&content));
    buffer_free(&content);
    return id;
}

static int define_channel(Topics *topics, const McapChannel *channel)
{
    Buffer content = {0};
    mcap_put_channel(&content, channel);
    const int id =
        channel->schema < 0 ? -1 : mcap_define(topics->writer, OP_CHANNEL, bytes_of(&content));
    buffer_free(&content);
    return id;
}

static void put_kept(Buffer *metadata, Bytes key, Bytes value)
{
    put_number(metadata, strlen(KEPT) + key.size, 4);
    put_bytes(metadata, bytes_of_text(KEPT));
    put_bytes(metadata, key);
    put_counted(metadata, value);
}

static void put_kept_id(Buffer *metadata, const char *key, int id)
{
    char text[16];
    snprintf(text, sizeof text, "%d", id);
    put_kept(metadata, bytes_of_text(key), bytes_of_text(text));
}

/* Other programs may have dropped it. */
static Bytes kept_value(Bytes metadata, Bytes wanted, Bytes otherwise)
{
    for (Fields map = {metadata, false}; map.rest.size;) {
        Fields key = {take_counted(&map), false};
        const Bytes value = take_counted(&map);
        if (take_text(&key, KEPT) && bytes_equal(key.rest, wanted))
            return value;
    }
    return otherwise;
}

static int kept_id(Bytes metadata, const char *key, int otherwise)
{
    char text[16];
    int id;
    snprintf(text, sizeof text, "%.*s",
             SHOWN(kept_value(metadata, bytes_of_text(key), bytes_of_text(""))));
    return parse_int(text, &id) && id >= 0 && id < MCAP_IDS ? id : otherwise;
}

static int define_shrunk(Topics *topics, const Channel *channel)
{
    McapChannel shrunk = channel->fields;
    Buffer topic = {0}, metadata = {0};
    put_bytes(&topic, shrunk.topic);
    put_bytes(&topic, bytes_of_text(SHRUNK_SUFFIX));
    for (Fields map = {shrunk.metadata, false}; map.rest.size;) {
        const Bytes key = take_counted(&map), value = take_counted(&map);
        const char *hash = ros_type_hash(key, COMPRESSED_IMAGE);
        put_counted(&metadata, key);
        put_counted(&metadata, hash ? bytes_of_text(hash) : value);
        if (hash)
            put_kept(&metadata, key, value);
    }
    put_kept_id(&metadata, "channel", shrunk.id);
    put_kept_id(&metadata, "schema", topics->schema_ids[shrunk.schema]);
    shrunk.id = SPARE_ID;
    shrunk.schema = own_schema_id(topics, channel->version, COMPRESSED_IMAGE);
    shrunk.topic = bytes_of(&topic);
    shrunk.metadata = bytes_of(&metadata);
    const int id = define_channel(topics, &shrunk);
    buffer_free(&topic);
    buffer_free(&metadata);
    return id;
}

static int define_restored(Topics *topics, const Channel *channel)
{
    const Bytes given = channel->fields.metadata;
    McapChannel restored = channel->fields;
    Buffer metadata = {0};
    for (Fields map = {given, false}; map.rest.size;) {
        const Bytes key = take_counted(&map), value = take_counted(&map);
        const char *hash = ros_type_hash(key, RAW_IMAGE);
        if (take_text(&(Fields){key, false}, KEPT))
            continue;
        put_counted(&metadata, key);
        put_counted(&metadata, hash ? kept_value(given, key, bytes_of_text(hash)) : value);
    }
    const int original = kept_id(given, "schema", 0);
    const McapSchema schema = schema_of(topics, original);
    RosVersion version;
    topics->replaced[restored.schema] = true;
    restored.id = kept_id(given, "channel", restored.id);
    restored.schema = ros_type_of(&restored, &schema, &version) == RAW_IMAGE
                          ? schema_id(topics, original)
                          : own_schema_id(topics, version, RAW_IMAGE);
    restored.topic = without_suffix(restored.topic);
    restored.metadata = bytes_of(&metadata);
    const int id = define_channel(topics, &restored);
    buffer_free(&metadata);
    return id;
}

int topics_output_id(Topics *topics, Channel *channel, bool changed)
{
    if (changed && channel->changed_id < 0)
        channel->changed_id =
            (topics->restoring ? define_restored : define_shrunk)(topics, channel);
    if (!changed && channel->same_id < 0) {
        McapChannel same = channel->fields;
        same.schema = schema_id(topics, same.schema);
        channel->same_id = define_channel(topics, &same);
    }
    return changed ? channel->changed_id : channel->same_id;
}

bool topics_pass_on(Topics *topics, const McapRecord *record)
{
    const int id = (int)take_number(&(Fields){record->content, false}, 2);
    if (record->opcode == OP_SCHEMA)
        return topics->restoring || schema_id(topics, id) >= 0;
    Channel *channel = topics->channels[id];
    return channel->changes || topics_output_id(topics, channel, false) >= 0;
}

static void check_names(const Topics *topics)
{
    for (const char *rest = topics->names; rest && *rest;) {
        const Bytes name = next_name(&rest);
        bool found = false;
        for (int id = 0; id < MCAP_IDS && !found; id++)
            found = topics->channels[id] && has_name(topics->channels[id], name);
        if (!found)
            warn("--topic names \"%.*s\", and the recording has no such topic", SHOWN(name));
    }
}

bool topics_finish(Topics *topics)
{
    check_names(topics);
    for (int id = 0; id < MCAP_IDS; id++) {
        Channel *channel = topics->channels[id];
        if (channel && channel->changed_id < 0 && topics_output_id(topics, channel, false) < 0)
            return false;
        if (mcap_definition(topics->reader, OP_SCHEMA, id).size && !topics->replaced[id] &&
            schema_id(topics, id) < 0)
            return false;
    }
    return true;
}

void topics_free(Topics *topics)
{
    for (int id = 0; id < MCAP_IDS; id++)
        release(topics->channels[id]);
    release(topics);
}
