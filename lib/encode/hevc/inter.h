/* Inter prediction of samples (8.5.3.3). */
#pragma once

#include "encode/hevc/coded_picture.h"

typedef struct {
    const uint16_t *at;
    int stride;
} Samples;

/* This area of a list's picture, whose edges repeat outwards. Where the area is not wholly inside,
 * its samples are put in `spare`. */
Samples reference_area(const CodedPicture *picture, int list, Area area, uint16_t *spare);
void predict_inter(const CodedPicture *picture, Area area, Motion motion, uint16_t *to, int stride);
