#include "formats/mcap/records.h"

bool mcap_parse_schema(Bytes content, McapSchema *schema)
{
    Fields fields = {content, false};
    schema->id = (int)take_number(&fields, 2);
    schema->name = take_counted(&fields);
    schema->encoding = take_counted(&fields);
    schema->data = take_counted(&fields);
    return !fields.failed;
}

bool mcap_parse_channel(Bytes content, McapChannel *channel)
{
    Fields fields = {content, false};
    channel->id = (int)take_number(&fields, 2);
    channel->schema = (int)take_number(&fields, 2);
    channel->topic = take_counted(&fields);
    channel->encoding = take_counted(&fields);
    channel->metadata = take_counted(&fields);
    channel->later = fields.rest;
    Fields map = {channel->metadata, fields.failed};
    while (map.rest.size && !map.failed) {
        take_counted(&map);
        take_counted(&map);
    }
    return !map.failed;
}

bool mcap_parse_message(Bytes content, McapMessage *message)
{
    Fields fields = {content, false};
    message->channel = (int)take_number(&fields, 2);
    message->sequence = (uint32_t)take_number(&fields, 4);
    message->log_time = take_number(&fields, 8);
    message->publish_time = take_number(&fields, 8);
    message->data = fields.rest;
    return !fields.failed;
}

bool mcap_put_index_fields(Buffer *to, int opcode, Bytes content)
{
    Fields fields = {content, false};
    if (opcode == OP_METADATA) {
        put_counted(to, take_counted(&fields));
        return !fields.failed;
    }
    put_bytes(to, take_bytes(&fields, 16)); /* when it was logged and made */
    const Bytes name = take_counted(&fields), media_type = take_counted(&fields);
    put_number(to, take_bytes(&fields, take_number(&fields, 8)).size, 8);
    put_counted(to, name);
    put_counted(to, media_type);
    return !fields.failed;
}

void mcap_put_schema(Buffer *content, const McapSchema *schema)
{
    put_number(content, schema->id, 2);
    put_counted(content, schema->name);
    put_counted(content, schema->encoding);
    put_counted(content, schema->data);
}

void mcap_put_channel(Buffer *content, const McapChannel *channel)
{
    put_number(content, channel->id, 2);
    put_number(content, channel->schema, 2);
    put_counted(content, channel->topic);
    put_counted(content, channel->encoding);
    put_counted(content, channel->metadata);
    put_bytes(content, channel->later);
}

void mcap_put_head(Buffer *to, int opcode, uint64_t length)
{
    put_number(to, opcode, 1);
    put_number(to, length, 8);
}
