/* A plan as a stream of records, read from a file or made from cameras as frames need it. */
#pragma once

#include "formats/plan/plan_record.h"
#include "geometry/setup.h"

typedef enum { RECORD_NONE, RECORD_GEOMETRY, RECORD_GROUPS, RECORD_OTHER } RecordKind;

typedef struct {
    RecordKind kind;
    JsonDocument document; /* a group record's text has [] for its groups */
    Geometry geometry;
    int grouped[2]; /* frames whose groups docc has promised */
    int frame, size[2];
    FrameGroups groups;
} Record;

/* The latest groups of one target. */
typedef struct {
    int frame; /* -1 if there are none */
    int size[2];
    long line;
    FrameGroups groups;
} HeldGroups;

typedef struct Plan Plan;

/* Sees every record as it is taken. A geometry record is by then in `plan->geometry`. */
typedef bool PlanVisitor(void *context, Plan *plan, const Record *record);

struct Plan {
    /* The user of the plan may set these before reading. */
    PlanVisitor *visit;
    void *context;
    bool wants_groups, ignores_ranges;
    size_t pixels; /* of a picture; this bounds the groups */

    const char *name;
    Geometry geometry; /* the latest; it has no targets before the first */
    HeldGroups held[MAX_TARGETS];

    Text *text;
    const CameraSetup *setup;
    Record ahead; /* read, and not yet taken */
    int grouped[2];
    int last_group_frame;
};

Plan *plan_open(const char *path);
/* The setup must outlive the plan. */
Plan *plan_from_setup(const CameraSetup *setup);
void plan_close(Plan *plan);

/* Reads as far as the geometry of this frame and, if they are wanted, its groups. Frames must be
 * asked for in rising order. */
bool plan_seek(Plan *plan, int frame);
/* Tells whether the geometry of the frame last sought is known to be a file's last. */
bool plan_is_settled(Plan *plan, int frame, bool *settled);
/* Reads the rest of a file. */
bool plan_drain(Plan *plan);
/* The groups of the frame last sought, or NULL if the plan has none. */
const FrameGroups *plan_groups(const Plan *plan, int frame, int target);
