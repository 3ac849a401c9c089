/* The source views of a rig that need not be rectified: their videos and their cameras. */
#pragma once

#include "common/planning.h"
#include "render/general/source.h"

extern const Option source_list_options[]; /* --sources */

/* A source as the command line names it. */
typedef struct {
    char *view, *texture, *depth;
} SourceNames;

/* Starts zeroed. */
typedef struct {
    int count;
    bool in_one; /* one operand stands for texture and depth */
    SourceNames names[MAX_SOURCES];
} SourceList;

bool sources_are_listed(void);
/* From --sources and two names with {view} in them. The texture's may be NULL. */
bool source_list_read(SourceList *list, const char *texture, const char *depth);
void source_list_add(SourceList *list, const char *view, const char *texture, const char *depth);
/* One of the sources, and then the few that stand nearest to it. */
bool source_list_near(SourceList *near, const SourceList *list, int own, const Rig *rig);
/* These fail for a pipe. */
bool can_be_reread(const char *name);
bool sources_can_be_reread(const SourceList *list);
void source_list_free(SourceList *list);
/* The name with the view in place of each {view}, for the caller to free. NULL stays so. */
char *name_for_view(const char *name, const char *view);
/* Fails if several sources would share the name. `what` says whose it is. */
bool check_view_mark(const SourceList *list, const char *name, const char *what);

/* Starts zeroed. */
typedef struct {
    int count;
    VideoReader *textures[MAX_SOURCES], *depths[MAX_SOURCES];
    View views[MAX_SOURCES];
    const Rig *rig;
    SourceImage images[MAX_SOURCES]; /* of the frame last seen */
} RigInput;

/* Adds the videos to the clip. The views may differ in size. */
bool rig_input_open(RigInput *input, Clip *clip, const SourceList *list);
bool rig_input_find(RigInput *input, const Rig *rig, const SourceList *list);
/* Sets the source images to the clip's frame. */
bool rig_input_see(RigInput *input, const Clip *clip);
/* A target's lens. It has its camera's size, scaled as the first source's pictures are. */
bool rig_input_target(const RigInput *input, const char *target, int frame, Lens *lens);
/* Whether the sources and these targets, with commas between, are rectified in every frame. */
bool sources_form_row(const Rig *rig, const SourceList *list, const RigInput *input,
                      const char *targets);
/* The frames last read, for --parallax. */
SourceImage image_without_camera(const VideoReader *texture, const VideoReader *depth);
