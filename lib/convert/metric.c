#include "convert/metric.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "base/memory.h"

static size_t pixels_of(const Picture *picture)
{
    return (size_t)picture->shape.width * picture->shape.height;
}

static double top_of(const Picture *picture)
{
    return (double)((INT64_C(1) << picture->shape.bits) - 1);
}

/* Whole samples must be in range. */
static void put(Picture *picture, size_t i, double value)
{
    if (picture->shape.bits == FLOAT_BITS)
        memcpy(picture->data + i * sizeof(float), &(float){(float)value}, sizeof(float));
    else if (picture->shape.bits == 8)
        picture->data[i] = (uint8_t)lrint(value);
    else
        memcpy(picture->data + 2 * i, &(uint16_t){(uint16_t)lrint(value)}, 2);
}

static bool is_valid(const Picture *distances, double distance)
{
    return distance > 0 && (distances->shape.bits == FLOAT_BITS || distance < top_of(distances));
}

bool interval_widen(Interval *interval, const Picture *picture, bool distances)
{
    bool unknown = false;
    for (size_t i = 0; i < pixels_of(picture); i++) {
        const double value = sample_value(picture, i);
        unknown |= !isfinite(value);
        if (!isfinite(value) || (distances && !is_valid(picture, value)))
            continue;
        interval->low = value < interval->low ? value : interval->low;
        interval->high = value > interval->high ? value : interval->high;
    }
    return unknown;
}

int64_t distances_to_levels(Picture *levels, const Picture *distances, Interval planes)
{
    const double top = top_of(levels), gain = top / (1 / planes.low - 1 / planes.high);
    int64_t outside = 0;
    for (size_t i = 0; i < pixels_of(levels); i++) {
        const double distance = sample_value(distances, i),
                     level = (1 / distance - 1 / planes.high) * gain;
        const bool valid = is_valid(distances, distance);
        outside += valid && isfinite(distance) && (level < -0.5 || level > top + 0.5);
        put(levels, i, valid ? fmin(fmax(level, 1), top) : 0);
    }
    return outside;
}

int64_t levels_to_distances(Picture *distances, const Picture *levels, Interval planes,
                            bool zero_invalid)
{
    const double step = (1 / planes.low - 1 / planes.high) / top_of(levels);
    const bool whole = distances->shape.bits != FLOAT_BITS;
    const double most = whole ? top_of(distances) - 1 : INFINITY;
    int64_t beyond = 0;
    for (size_t i = 0; i < pixels_of(levels); i++) {
        const double level = sample_value(levels, i),
                     distance = 1 / (level * step + 1 / planes.high);
        const bool valid = level > 0 || !zero_invalid;
        beyond += valid && distance > most + 0.5;
        put(distances, i, valid ? fmin(fmax(distance, whole), most) : 0);
    }
    return beyond;
}

void floats_to_levels(Picture *levels, const Picture *floats, Interval interval, bool zero_invalid)
{
    const double top = top_of(levels), gain = top / (interval.high - interval.low);
    for (size_t i = 0; i < pixels_of(levels); i++) {
        const double value = sample_value(floats, i);
        put(levels, i,
            isfinite(value) ? fmin(fmax((value - interval.low) * gain, zero_invalid), top) : 0);
    }
}

void levels_to_floats(Picture *floats, const Picture *levels)
{
    for (size_t i = 0; i < pixels_of(levels); i++)
        put(floats, i, sample_value(levels, i) / top_of(levels));
}

enum { CODES = 1 << 16 };

struct CodeMap {
    uint32_t samples[CODES]; /* a whole number, or the bits of a float */
    uint8_t faults[CODES];
};

static uint32_t whole_sample(double distance)
{
    return (uint32_t)(distance > 0 && distance < 1 ? 1 : fmin(distance + 0.5, UINT16_MAX));
}

int faults_in_16_bits(double distance)
{
    const uint32_t sample = whole_sample(distance);
    return sample == UINT16_MAX ? CODE_TOO_FAR : fabs(sample - distance) > 1e-6 ? CODE_ROUNDED : 0;
}

/* A code may lie beyond the floats by its tolerance, which is at most a half. The float at that end
 * is then nearer to what was packed. */
static void map_float(CodeMap *map, size_t code, double distance)
{
    const bool finite = distance > 0 && isfinite(distance);
    const float sample = (float)(finite ? fmin(fmax(distance, FLT_TRUE_MIN), FLT_MAX) : distance);
    memcpy(&map->samples[code], &sample, sizeof sample);
    map->faults[code] = finite && distance > 1.5 * FLT_MAX ? CODE_TOO_FAR : 0;
}

CodeMap *code_map_new(const double *by_code, size_t count, int bits, Interval kept)
{
    CodeMap *map = allocate(1, sizeof *map);
    memset(map->faults + count, CODE_UNKNOWN, CODES - count);
    for (size_t code = 0; code < count; code++) {
        const double distance = by_code[code];
        if (distance > 0 && (distance < kept.low || distance > kept.high)) {
            map->faults[code] = CODE_DROPPED;
        } else if (bits == FLOAT_BITS) {
            map_float(map, code, distance);
        } else {
            map->samples[code] = whole_sample(distance);
            map->faults[code] = (uint8_t)faults_in_16_bits(distance);
        }
    }
    return map;
}

static inline int map_codes(uint8_t *restrict to, size_t size, const Picture *codes,
                            const CodeMap *map)
{
    const uint8_t *from = codes->data;
    int faults = 0;
    for (size_t i = 0, pixels = pixels_of(codes); i < pixels; i++) {
        const int code = wide_sample(from, i);
        memcpy(to + i * size, &map->samples[code], size);
        faults |= map->faults[code];
    }
    return faults;
}

int codes_to_distances(Picture *distances, const Picture *codes, const CodeMap *map)
{
    return distances->shape.bits == FLOAT_BITS
               ? map_codes(distances->data, sizeof(float), codes, map)
               : map_codes(distances->data, sizeof(uint16_t), codes, map);
}

int first_code_with(const CodeMap *map, const Picture *codes, int fault)
{
    size_t i = 0;
    while (!(map->faults[wide_sample(codes->data, i)] & fault))
        i++;
    return wide_sample(codes->data, i);
}
