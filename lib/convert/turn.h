/* Stands a picture upright, as its rotation tag asks. */
#pragma once

#include "base/picture.h"

/* Rows become columns first, and then the result is mirrored. */
typedef struct {
    bool transposed, mirrored, upside_down;
} Turning;

static inline bool is_turned(Turning turning)
{
    return turning.transposed || turning.mirrored || turning.upside_down;
}

/* 4:2:2 cannot be transposed. */
void turn_picture(Picture *to, const Picture *from, Turning turning);
