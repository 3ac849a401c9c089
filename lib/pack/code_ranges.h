/* The allowable range of codes of every pixel in a slice, and how long each code stays allowed. */
#pragma once

#include "pack/codebook.h"

/* What has been worked out for the samples of one video. */
typedef struct {
    const Codebook *book;
    Allowed *by_sample; /* NULL for floats */
    uint16_t *samples;  /* by the index of a code, with MOST_CHOICES to spare */
} CodeLookup;

CodeLookup code_lookup_new(const Codebook *book, int bits);
void code_lookup_free(CodeLookup *lookup);

enum { LONGEST_RUN = 15 };

typedef struct {
    int left, width;  /* in the picture */
    Allowed *allowed; /* a hole is allowed none */
    /* A byte for each allowed code: the rows below that allow it too. NULL if it is not wanted. */
    uint64_t *run_lengths;
} CodeRanges;

CodeRanges code_ranges_new(int left, int width, int height, bool with_run_lengths);
void code_ranges_free(CodeRanges *ranges);
/* Returns the index in the picture of a distance that has no code, or else -1. */
int64_t code_ranges_find(CodeRanges *ranges, const CodeLookup *lookup, const Picture *distances);

/* The largest errors so far: in the unit of the codes, and as a share of the distance. */
typedef struct {
    double length, share;
} PackErrors;

/* `picks` counts from the first allowed code of each pixel in the row. */
void code_ranges_measure(const CodeRanges *ranges, const Codebook *book, const Picture *distances,
                         int y, const uint8_t *picks, PackErrors *errors);
