/* The input's channels: which of them hold images to change, and what each becomes in the output.
 */
#pragma once

#include "formats/mcap/reader.h"
#include "formats/mcap/ros_image.h"
#include "formats/mcap/writer.h"

#define SHRUNK_SUFFIX "/depthopt"

typedef struct {
    McapChannel fields; /* they point into the reader */
    RosVersion version;
    RosType type;
    bool named;   /* by --topic */
    bool changes; /* its messages are tried */
    /* The ids in the output of its messages that stay and that change, or -1 until one comes. */
    int same_id, changed_id;
} Channel;

/* Set the first four. */
typedef struct {
    const McapReader *reader;
    McapWriter *writer;
    bool restoring;
    const char *names; /* of --topic, with commas between them; NULL for all */
    Channel *channels[MCAP_IDS];
    int schema_ids[MCAP_IDS]; /* in the output, or 0 until it is there */
    bool replaced[MCAP_IDS];  /* a schema that restored messages had */
} Topics;

/* For a channel that the reader has just given. */
void topics_add(Topics *topics, int id);
/* Writes such a channel or schema, unless it may turn out to have no use. */
bool topics_pass_on(Topics *topics, const McapRecord *record);
/* The id in the output for such a message of this channel, or -1. */
int topics_output_id(Topics *topics, Channel *channel, bool changed);
/* Writes what has been held back and is still wanted, and warns of names that no topic has. */
bool topics_finish(Topics *topics);
void topics_free(Topics *topics);
