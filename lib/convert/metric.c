#include "convert/metric.h"

#include <math.h>
#include <string.h>

static size_t pixels_of(const Picture *picture)
{
    return (size_t)picture->shape.width * picture->shape.height;
}

static double top_of(const Picture *picture)
{
    return (double)((INT64_C(1) << picture->shape.bits) - 1);
}

static double get(const Picture *picture, size_t i)
{
    float real;
    if (picture->shape.bits != FLOAT_BITS)
        return picture->shape.bits == 8 ? picture->data[i] : wide_sample(picture->data, i);
    memcpy(&real, picture->data + i * sizeof real, sizeof real);
    return real;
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

void interval_widen(Interval *interval, const Picture *picture, bool distances)
{
    for (size_t i = 0; i < pixels_of(picture); i++) {
        const double value = get(picture, i);
        if (!isfinite(value) || (distances && !is_valid(picture, value)))
            continue;
        interval->low = value < interval->low ? value : interval->low;
        interval->high = value > interval->high ? value : interval->high;
    }
}

int64_t distances_to_levels(Picture *levels, const Picture *distances, Interval planes)
{
    const double top = top_of(levels), gain = top / (1 / planes.low - 1 / planes.high);
    int64_t outside = 0;
    for (size_t i = 0; i < pixels_of(levels); i++) {
        const double distance = get(distances, i), level = (1 / distance - 1 / planes.high) * gain;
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
        const double level = get(levels, i), distance = 1 / (level * step + 1 / planes.high);
        const bool valid = level > 0 || !zero_invalid;
        beyond += valid && distance > most + 0.5;
        put(distances, i, valid ? fmin(fmax(distance, whole), most) : 0);
    }
    return beyond;
}

void floats_to_levels(Picture *levels, const Picture *floats, Interval interval)
{
    const double top = top_of(levels), gain = top / (interval.high - interval.low);
    for (size_t i = 0; i < pixels_of(levels); i++)
        put(levels, i, fmin(fmax((get(floats, i) - interval.low) * gain, 0), top));
}

void levels_to_floats(Picture *floats, const Picture *levels)
{
    for (size_t i = 0; i < pixels_of(levels); i++)
        put(floats, i, get(levels, i) / top_of(levels));
}
