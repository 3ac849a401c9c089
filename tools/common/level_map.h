/* The --map of ddisp and drange: a depth video seen through tables of its levels. */
#pragma once

#include "common/planning.h"

typedef struct {
    int bits; /* of the map; 0 for the depth video's */
    /* The map has one picture for each table, stacked from the top. */
    int (*count)(const Geometry *geometry);
    int (*value)(const Geometry *geometry, int table, int level);
} LevelMap;

/* Reads the plan that the flags name and the depth video, and writes the map to -o. */
bool level_map_run(const LevelMap *map, const char *depth_path);
