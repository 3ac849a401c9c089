/* The flags that describe video. */
#pragma once

#include "common/options.h"
#include "formats/video/video_reader.h"

extern const Option video_options[];      /* those for reading any video */
extern const Option video_role_options[]; /* --depth-format, --texture-format */
extern const Option container_options[];  /* --container */
extern const Option chroma_options[];     /* --chroma */

typedef enum { ROLE_DEPTH, ROLE_TEXTURE } Role;

typedef struct {
    const char *size, *format, *role_format[2], *fps, *channel;
    int skip, frames, threads;
    int track;   /* or -1 */
    int seek_to; /* in dcat, the --skip of the command that has started it */
    int range, packed, container, chroma; /* the index of the word, or -1 */
} VideoSettings;

/* What the command line gives. */
VideoSettings video_flags(void);

/* For a run that reads and writes no video. */
void video_flags_warn_unused(bool size_counts);
/* What the flags say of a video, and else its name. */
bool video_hint(const VideoSettings *settings, const char *path, Role role, VideoHint *hint);
bool read_size_flag(const char *text, Shape *shape);
/* The frames that --skip and --frames select. */
void selected_frames(const VideoSettings *settings, int span[2]);
