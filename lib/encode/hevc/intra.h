/* Intra prediction (8.4.2 and 8.4.4.2). */
#pragma once

#include "encode/hevc/coded_picture.h"

enum {
    MODE_PLANAR = 0,
    MODE_DC = 1,
    MODE_HORIZONTAL = 10,
    MODE_DIAGONAL = 18,
    MODE_VERTICAL = 26,
    MODE_COUNT = 35,
    PROBABLE_MODES = 3,
};

/* The samples around a block, as one line: up the left side, round the corner at 2 * size, and
 * along the top. */
typedef struct {
    int log2, bits;
    uint16_t plain[4 * MAX_TU_SIZE + 1], smooth[4 * MAX_TU_SIZE + 1];
} Border;

void border_read(Border *border, const CodedPicture *picture, int x, int y, int log2);
/* The block has no gaps between its rows. */
void predict_intra(const Border *border, int mode, uint16_t *to);
/* candModeList of the prediction unit that begins here. */
void probable_modes(const CodedPicture *picture, int x, int y, int modes[PROBABLE_MODES]);
