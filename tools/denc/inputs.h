/* What denc reads: the view that it codes, and the other source of its targets if there is one. */
#pragma once

#include "common/sources.h"
#include "denc/depth_cache.h"
#include "encode/cost/scene.h"

extern const Option encode_source_options[]; /* --texture, and --other with its videos */

typedef struct {
    Planning planning;
    VideoReader *texture, *depth, *decoded, *received;
} EncodeSource;

/* Starts zeroed. */
typedef struct {
    Clip clip;
    EncodeSource own, other;
    bool has_other;
    bool has_views; /* there is a texture and a geometry to render them from */

    Planning rig_planning;
    RigInput rig; /* has the sources if they stand anywhere; the coded one is the first */
    TargetRenderer *renderer; /* for those, and for a free camera */

    /* For --sources: of each in the rig, or of the other in a row, if that has been coded. */
    DepthCache *handed[MAX_SOURCES];
} EncodeSources;

/* `depth` is the operand, or NULL. Unless it `needs_views`, texture and geometry may be left out.
 */
bool encode_sources_open(EncodeSources *sources, const char *depth, bool needs_views);
/* For --sources: lists them, and opens what one of them is coded with. Each has a cache, which
 * those before it have filled. */
bool encode_sources_list(SourceList *list, const char *depth, const Goal *goal);
bool encode_sources_open_turn(EncodeSources *sources, const Goal *goal, const SourceList *list,
                              int turn, DepthCache *caches);
/* The video that is coded. */
const VideoReader *encode_sources_depth(const EncodeSources *sources);
/* Tells, once a frame has been read, whether level 0 will be invalid in every frame or in none. */
bool encode_sources_are_steady(EncodeSources *sources, bool *steady);
/* Reads a frame of everything, and at the end reads the plans out. */
Next encode_sources_next(EncodeSources *sources);
/* The mean squared luma error of that frame's coded texture, in levels of 8 bits. */
double encode_sources_texture_error(const EncodeSources *sources);
/* Sets a scene to the frame last read. */
bool encode_sources_hold(EncodeSources *sources, const Goal *goal, int bits, Scene *scene);
/* Its part for cameras that stand anywhere, and for a free camera. */
bool encode_sources_hold_anywhere(EncodeSources *sources, const Goal *goal, int bits, Scene *scene);
void encode_sources_close(EncodeSources *sources);
