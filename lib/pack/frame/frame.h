/* depthopt-frame/1: one frame of distances, in bytes that stand alone. depthopt-frame(5) has the
 * format. */
#pragma once

#include "pack/frame/plane.h"

typedef struct {
    int width, height;
    int sample_bytes;            /* 2 for whole numbers, or 4 for floats */
    double unit;                 /* how many make a metre, or 0 if that is not known */
    double millimetres, percent; /* the tolerance; the larger counts */
} FrameHeader;

/* Fails as wrong usage. */
bool frame_check_header(const FrameHeader *header);
/* The most bytes that such a frame can take. */
size_t frame_bound(const FrameHeader *header);
/* The header must be right, and `bytes` must have room for the bound. Returns their number. */
size_t frame_encode(uint8_t *bytes, const FrameHeader *header, const void *pixels,
                    ptrdiff_t stride);
/* Checks all the bytes, and allocates nothing. */
bool frame_read_header(const uint8_t *bytes, size_t size, FrameHeader *header);
/* After frame_read_header(). */
bool frame_decode(const uint8_t *bytes, size_t size, const FrameHeader *header, void *pixels,
                  ptrdiff_t stride);
