/* EBML (RFC 8794) in memory, and the elements of Matroska (RFC 9559) that we write or read. */
#pragma once

#include <stdint.h>

#include "base/memory.h"

enum {
    EBML = 0x1a45dfa3,
    DOC_TYPE = 0x4282,
    DOC_TYPE_VERSION = 0x4287,
    DOC_TYPE_READ_VERSION = 0x4285,
    VOID = 0xec,
    CRC_32 = 0xbf,
    SEGMENT = 0x18538067,
    SEEK_HEAD = 0x114d9b74,
    SEEK = 0x4dbb,
    SEEK_ID = 0x53ab,
    SEEK_POSITION = 0x53ac,
    INFO = 0x1549a966,
    TIMESTAMP_SCALE = 0x2ad7b1,
    DURATION = 0x4489,
    MUXING_APP = 0x4d80,
    WRITING_APP = 0x5741,
    TRACKS = 0x1654ae6b,
    TRACK_ENTRY = 0xae,
    TRACK_NUMBER = 0xd7,
    TRACK_UID = 0x73c5,
    TRACK_TYPE = 0x83,
    FLAG_LACING = 0x9c,
    LANGUAGE = 0x22b59c,
    DEFAULT_DURATION = 0x23e383,
    CODEC_ID = 0x86,
    CODEC_PRIVATE = 0x63a2,
    CONTENT_ENCODINGS = 0x6d80,
    VIDEO = 0xe0,
    PIXEL_WIDTH = 0xb0,
    PIXEL_HEIGHT = 0xba,
    DISPLAY_WIDTH = 0x54b0,
    DISPLAY_HEIGHT = 0x54ba,
    DISPLAY_UNIT = 0x54b2,
    COLOUR = 0x55b0,
    RANGE = 0x55b9,
    PROJECTION = 0x7670,
    PROJECTION_POSE_YAW = 0x7673,
    PROJECTION_POSE_ROLL = 0x7675,
    TAGS = 0x1254c367,
    TAG = 0x7373,
    TARGETS = 0x63c0,
    TAG_TRACK_UID = 0x63c5,
    SIMPLE_TAG = 0x67c8,
    TAG_NAME = 0x45a3,
    TAG_STRING = 0x4487,
    CHAPTERS = 0x1043a770,
    ATTACHMENTS = 0x1941a469,
    CLUSTER = 0x1f43b675,
    TIMESTAMP = 0xe7,
    POSITION = 0xa7,
    PREV_SIZE = 0xab,
    SIMPLE_BLOCK = 0xa3,
    BLOCK_GROUP = 0xa0,
    BLOCK = 0xa1,
    CUES = 0x1c53bb6b,
    CUE_POINT = 0xbb,
    CUE_TIME = 0xb3,
    CUE_TRACK_POSITIONS = 0xb7,
    CUE_TRACK = 0xf7,
    CUE_CLUSTER_POSITION = 0xf1,
};

enum { VIDEO_TRACK = 1 };
enum { KEY_FLAG = 0x80, LACING_FLAGS = 0x06 }; /* of a block */
#define OUR_MUXER "depthopt"

/* The low `count` bytes of a value, the highest first. */
void ebml_add_bytes(Buffer *to, uint64_t value, int count);
void ebml_add_head(Buffer *to, uint32_t id, uint64_t size);
void ebml_add_data(Buffer *to, uint32_t id, const char *bytes, size_t count);
void ebml_add_text(Buffer *to, uint32_t id, const char *text);
void ebml_add_number(Buffer *to, uint32_t id, uint64_t value);
void ebml_add_real(Buffer *to, uint32_t id, double value);
/* Makes all that was added from `start` on the content of an element. */
void ebml_wrap(Buffer *to, size_t start, uint32_t id);
/* The same, with a CRC-32 element in front of that content. */
void ebml_wrap_checked(Buffer *to, size_t start, uint32_t id);

enum { UNKNOWN_SIZE = -1, LONGEST_HEAD = 12 };

typedef struct {
    uint32_t id; /* 0 for an element that is not there */
    int64_t size;
    const uint8_t *data;
} Element;

/* The bytes of an ID or a size, from its first one. 9 or more is invalid. */
int ebml_width(uint8_t first);
/* Reads a size or a track number, and returns its bytes; 0 if it is invalid or cut off. */
int ebml_read_size(const uint8_t *bytes, size_t count, int64_t *size);
/* The same for an element's ID and size. */
int ebml_read_head(const uint8_t *bytes, size_t count, Element *element);
/* Takes the first child off `rest`. Where none fits, `rest` keeps its size. */
bool ebml_next(Element *rest, Element *child);
/* The first child with this ID. */
Element ebml_child(Element parent, uint32_t id);
/* Whether the children fill the element, and its CRC-32 is right if it has one. */
bool ebml_is_sound(Element parent);
uint64_t ebml_number(Element element, uint64_t otherwise);
/* 0 if it is not there. */
double ebml_real(Element element);
bool ebml_is_text(Element element, const char *text);
