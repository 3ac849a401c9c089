/* The source views that a command reads: their videos, and their plans or cameras. */
#pragma once

#include "common/clip.h"
#include "common/source_list.h"
#include "render/general/source.h"

typedef struct {
    SourceNames names;
    VideoReader *depth, *texture, *decoded, *received; /* NULL where it has no such name */
    Planning planning;                                 /* in a rectified row */
    View cameras; /* or else these, if cameras stand anywhere */
} Source;

typedef struct {
    GeometrySettings geometry;
    bool suggests_mending; /* the command has --mend */
    bool soft;             /* and --parallax has depth with soft edges, as its first frame shows */
    Clip clip;
    Rig rig;
    int count;
    Source at[MAX_SOURCES];
    SourceImage images[MAX_SOURCES]; /* of the frame last read, if cameras stand anywhere */
} Sources;

/* With what the command line gives, and no source yet. */
Sources *sources_new(void);
void sources_free(Sources *sources);
/* Opens a source's depth and texture. */
bool sources_add(Sources *sources, SourceNames names);
/* The same for a view of a rig, which has a texture, and a size of its own. */
bool sources_add_view(Sources *sources, SourceNames names);

/* One of these two follows. For a rectified row: gives each source its plan, from its own file,
 * from the cameras, or else from --plan or standard input. */
bool sources_plan(Sources *sources);
/* For cameras that stand anywhere: finds each source in the rig, which has been read. */
bool sources_find_cameras(Sources *sources);
/* Whether the sources and these targets, with commas between, are rectified in every frame. */
bool sources_form_row(const Sources *sources, const char *targets);
/* All that for a command with one source, whose depth is standard input if it is NULL. */
bool sources_open_one(Sources *sources, const char *depth, const char *texture);
/* For a command that reads a plan or cameras, and no video. */
bool sources_open_plan(Sources *sources);

/* Reads a frame of every video, and its geometry. At the end it reads the plans out. */
Next sources_next(Sources *sources);
/* After the end: the first source's plan must have no groups beyond it. */
bool sources_check_groups(const Sources *sources);
/* A target's lens. It has its camera's size, scaled as the first source's pictures are. */
bool sources_target_lens(const Sources *sources, const char *target, Lens *lens);
/* The first source's frame, for --parallax. */
SourceImage image_without_camera(const Sources *sources);
