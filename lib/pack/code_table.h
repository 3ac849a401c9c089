/* The table from the samples of dpack's video to distances. depthopt-codes(5) has its two texts. */
#pragma once

#include <stdint.h>

#include "base/memory.h"

/* Of the file and of the track; and the track's time of its frame at 0, in seconds. */
#define CODE_TABLE_TAG "DEPTHOPT_CODES"
#define START_TAG "DEPTHOPT_START"

/* How far distances may lie from what was measured. The larger of the two counts. */
typedef struct {
    bool known;
    double millimetres, percent;
} ErrorBound;

typedef struct {
    double unit;  /* of the distances: how many make a metre */
    bool whole;   /* they are all whole numbers, as those that were packed were */
    int holes;    /* a code for holes stands before each of this many distances */
    size_t count; /* of the distances; 0 for video that has no table */
    double *distances;
    double float_unit; /* the unit in which floats were packed, or 0 */
    ErrorBound bound;
    uint32_t checksum; /* set by parsing */
} CodeTable;

/* The text for the file's tag, and the shorter and fuller one for the track's. */
void code_table_add_for_file(Buffer *text, const CodeTable *table);
void code_table_add_for_track(Buffer *text, const CodeTable *table);
/* Makes the distances those of a video whose samples are the distances. */
void code_table_make_plain(CodeTable *table);
/* Frees the distances that `to` had. */
void code_table_copy(CodeTable *to, const CodeTable *from);
uint32_t code_table_checksum(const CodeTable *table);
/* Either text. Free its distances even on failure. */
bool code_table_parse(const char *text, CodeTable *table);
/* The distance of each code in another unit, with 0 for a hole. The caller frees it. */
double *code_table_expand(const CodeTable *table, double unit);

/* What a file says of one of its video tracks. */
typedef struct {
    const char *table;   /* its own tag, or NULL */
    bool could_be_codes; /* by its codec and format */
} TrackTable;

/* Finds the table of tracks[own], or leaves the table empty. `of_file` is the file's tag, or NULL.
 * Free its distances even on failure. */
bool code_table_find(const TrackTable *tracks, int count, int own, const char *of_file,
                     CodeTable *table);
/* Fails unless the table, which may be empty, is the one that a frame with this stamp was coded
 * for. A stamp of 0 asks for none. */
bool code_table_fits_stamp(const CodeTable *table, int stamp);
bool fail_without_table(void);

/* That of the samples which were packed. Old files do not say it of floats, which get metres. */
static inline double code_table_own_unit(const CodeTable *table)
{
    return table->whole ? table->unit : table->float_unit > 0 ? table->float_unit : 1;
}

static inline size_t code_table_codes(const CodeTable *table)
{
    return table->count + table->holes;
}
