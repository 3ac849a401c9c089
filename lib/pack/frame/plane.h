/* Codes one plane of a single frame: its table of samples, and a rank or a hole for each pixel. */
#pragma once

#include <stddef.h>

#include "pack/frame/kernels.h"
#include "pack/frame/value_table.h"

/* Rows of samples of two or four bytes, which need not be aligned. */
typedef struct {
    uint8_t *first;
    ptrdiff_t stride; /* in bytes */
    int width, height, sample_bytes;
} Rows;

/* What a plane's 16-bit keys may become. */
typedef struct {
    ValueTable table;
    uint32_t allowed[1 << 16]; /* set for the keys that occur */
} Ranking;

static inline uint32_t allowing(int lowest, int highest)
{
    return (uint32_t)(lowest ^ RANK_BIAS) | (uint32_t)(highest ^ RANK_BIAS) << 16;
}

#define ALLOWS_HOLE allowing(1, 0)

static inline uint32_t sample_at(const Rows *rows, int x, int y, int sample_bytes)
{
    uint32_t sample = 0;
    memcpy(&sample, rows->first + y * rows->stride + (ptrdiff_t)x * sample_bytes, sample_bytes);
    return sample;
}

/* These two begin and end at whole bytes. */
void plane_encode(BitWriter *writer, const Rows *keys, const Ranking *ranking, int sample_bits);
void plane_decode(BitReader *reader, const Rows *samples);
