/* The --map of ddisp and drange: a depth video seen through tables of its levels. */
#pragma once

#include "common/sources.h"

typedef struct {
    int bits; /* of the map; 0 for the depth video's */
    /* The map has one picture for each table, stacked from the top. */
    int (*count)(const Geometry *geometry);
    int (*value)(const Geometry *geometry, int table, int level);
} LevelMap;

/* Opens the depth video as the one source, and writes its map. */
bool level_map_run(const LevelMap *map, Sources *sources, const char *depth, const char *output);
