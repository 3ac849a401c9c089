/* How hard the search tries: what the presets set. */
#pragma once

#include <stdbool.h>

typedef enum { PRESET_FAST, PRESET_MEDIUM, PRESET_SLOW } Preset;

enum { MOST_DRAFTS = 4 };

typedef struct {
    /* A block that costs less than a certain number of bits gets no further search. This scales
     * those numbers. */
    double early_exit;
    int row_period[3];   /* of the view model, by SliceType */
    int paths[3];        /* in the beam, by SliceType */
    int tile_paths[3];   /* likewise, through the tiles of a large intra unit */
    double margin;       /* in bits, by which a path may be worse than the best */
    int transform_depth; /* how often a transform tree may split */

    bool every_mode;   /* is ranked, or else every other one and the neighbours of the best */
    int drafted_modes; /* from each of the two rankings */
    int refined_modes; /* of those, up to MOST_DRAFTS */
    int tree_modes;    /* of those, with a split transform */

    int rounds;           /* of moving coefficients */
    int new_coefficients; /* tried in a round */

    bool partitions;   /* of an inter unit into two */
    int finest_motion; /* in quarter samples */
} Effort;

Effort effort_of(Preset preset, bool lossless, bool bounded);
