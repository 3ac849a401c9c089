#include "encode/effort.h"

static const Effort efforts[] = {
    [PRESET_FAST] = {.early_exit = 2,
                     .row_period = {12, 3, 3},
                     .paths = {1, 1, 1},
                     .tile_paths = {1, 1, 3},
                     .margin = 12,
                     .drafted_modes = 2,
                     .refined_modes = 1,
                     .rounds = 2,
                     .new_coefficients = 1,
                     .finest_motion = 4},
    [PRESET_MEDIUM] = {.early_exit = 1,
                       .row_period = {3, 1, 1},
                       .paths = {1, 2, 16},
                       .tile_paths = {1, 1, 32},
                       .margin = 12,
                       .every_mode = true,
                       .drafted_modes = 6,
                       .refined_modes = 3,
                       .rounds = 2,
                       .new_coefficients = 2,
                       .partitions = true,
                       .finest_motion = 4},
    [PRESET_SLOW] = {.early_exit = 0.7,
                     .row_period = {1, 1, 1},
                     .paths = {2, 4, 48},
                     .tile_paths = {2, 4, 48},
                     .margin = 20,
                     .every_mode = true,
                     .drafted_modes = 10,
                     .refined_modes = MOST_DRAFTS,
                     .rounds = 5,
                     .new_coefficients = 4,
                     .partitions = true,
                     .finest_motion = 1},
};

/* Splitting a transform further than it must be split costs more in flags than it saves, unless
 * levels are bounded. Lossless coding needs the smallest transform units in any coding unit. */
Effort effort_of(Preset preset, bool lossless, bool bounded)
{
    Effort effort = efforts[preset];
    effort.transform_depth = bounded;
    effort.tree_modes = bounded * effort.refined_modes;
    if (lossless) {
        effort.paths[2] = (effort.paths[2] + 3) / 4;
        effort.transform_depth = 3;
        effort.early_exit /= 2;
    }
    return effort;
}
