/* Levels and tiers (A.4): what a decoder must be able to take. */
#pragma once

#include "encode/hevc/sequence.h"

enum { LEVEL_COUNT = 13 };

/* Follows a stream's access units through the coded picture buffer of every level and tier. */
typedef struct {
    const Sequence *sequence;
    int units;
    struct {
        double backlog; /* bits that the level's highest rate has not yet made up for */
        bool broken;
    } of[2][LEVEL_COUNT];
} LevelMeter;

/* Fails, with the cause, for a size or a frame rate that no stream can have. */
bool level_meter_start(LevelMeter *meter, const Sequence *sequence);
void level_meter_add(LevelMeter *meter, size_t bytes);
/* The lowest level that holds so far and allows this many bits a second, in the Main tier if any
 * does there; or else the highest. */
Level level_meter_lowest(const LevelMeter *meter, double rate);
bool level_meter_holds(const LevelMeter *meter, Level level);
