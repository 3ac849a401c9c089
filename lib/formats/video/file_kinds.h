/* Which kind of file a name or some first bytes stand for. */
#pragma once

#include <stdbool.h>

#include "base/input.h"

typedef enum {
    KIND_PLAIN,  /* Y4M or raw video */
    KIND_STREAM, /* bare HEVC, H.264 or AV1 */
    KIND_MP4,
    KIND_MOV,
    KIND_MATROSKA,
    KIND_WEBM,
    KIND_AVI,
    KIND_TS,
    KIND_PNG, /* from here on, pictures */
    KIND_JPEG,
    KIND_TIFF,
    KIND_EXR,
    KIND_PFM,
    KIND_NPY,
    KIND_NPZ,
    KIND_PGM,
    KIND_PPM,
    KIND_HEIF,
    KIND_COLMAP, /* a depth map of its dense stereo */
} FileKind;

/* A transport stream shows only in the first bytes of three packets. */
enum { SIGNATURE_BYTES = 12, LONG_SIGNATURE_BYTES = 4 + 2 * 192 + 1 };

/* Of the kinds that are also written. */
FileKind kind_by_name(const char *path);
/* With those that are only read. */
FileKind input_kind_by_name(const char *path);
/* By the buffered bytes. Raw video can begin with anything, so where it `may_be_raw` only a long
 * signature counts. */
FileKind kind_by_content(const Input *input, bool may_be_raw);
/* The same for formats that are known but not read: words such as "a GIF picture", or NULL. */
const char *foreign_format(const Input *input, bool may_be_raw);

/* The bytes before the PNG that is buffered: 12 in a compressedDepth message of ROS, or else 0. */
int png_lead(const Input *input);
/* Fails if they say that the samples are not the distances themselves. */
bool check_png_lead(const Input *input);

static inline bool fail_foreign(const char *name, const char *format)
{
    return fail("%s: is %s, which cannot be read; convert it to a format of depthopt-video(5)",
                name, format);
}

static inline bool is_picture_kind(FileKind kind)
{
    return kind >= KIND_PNG;
}

/* Of those that are written. */
static inline bool is_container_name(const char *path)
{
    return kind_by_name(path) >= KIND_MP4 && kind_by_name(path) <= KIND_WEBM;
}

/* Whether -o with this name needs dcat's encoders. */
static inline bool is_media_name(const char *path)
{
    const FileKind kind = kind_by_name(path);
    return kind != KIND_PLAIN && kind != KIND_STREAM;
}

/* What an output's name promises. */

/* Whether the name ends in one of these extensions, each between two blanks. */
bool has_extension(const char *path, const char *extensions);
/* Fails if it names a known format that no command writes. */
bool check_writable_name(const char *path);

#define RAW_EXTENSIONS " .raw .yuv .gray "
#define HEVC_EXTENSIONS " .hevc .h265 .265 "
