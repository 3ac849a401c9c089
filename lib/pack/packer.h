/* From frames of distances and their times to dpack's file. */
#pragma once

#include "base/output.h"
#include "pack/code_table.h"
#include "pack/frame_coder.h"
#include "pack/matroska/writer.h"

typedef struct {
    MatroskaVideo video;
    char interlacing;
    double unit;   /* of the samples: how many make a metre */
    bool whole;    /* floats that stand for whole numbers */
    bool repacked; /* the distances have been packed before, within `bound` */
    ErrorBound bound;
    double millimetres, share; /* the tolerance */
    bool plain;
    PackEffort effort;
    int keyint;
    bool recording;   /* the file is put in place with its first frame */
    const char *name; /* of the input, and the number of its first frame, for messages */
    int first_frame;
} PackSettings;

typedef struct {
    Shape shape; /* of the input */
    int frames;
    int64_t bytes;
    size_t codes;
    double error_mm, error_share; /* the largest */
} PackFigures;

typedef struct Packer Packer;

/* Checks the settings. The pool and the output must outlive it. */
Packer *packer_new(const PackSettings *settings, Pool *pool, Output *output);
void packer_free(Packer *packer);
/* Shows it every frame before the first is added, so that only the distances which occur get codes.
 * Without that, the codes are fitted to the first frame, and spare ones cover the rest. */
bool packer_count(Packer *packer, const Picture *frame);
/* Before the first frame is added. */
void packer_set_rate(Packer *packer, const int rate[2]);
/* Times are in microseconds, and must not fall. The frame is written at once, unless all so far are
 * next to empty: those wait for one that the coder can learn from. */
bool packer_add(Packer *packer, const Picture *frame, int64_t time);
/* Writes the frames that wait. */
bool packer_flush(Packer *packer);
/* There must have been a frame. */
bool packer_finish(Packer *packer, PackFigures *figures);
