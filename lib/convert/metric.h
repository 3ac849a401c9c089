/* Between distances and levels. A level is linear in 1/Z, from far at 0 to near at the top. */
#pragma once

#include "base/picture.h"

/* Start with {INFINITY, -INFINITY}. */
typedef struct {
    double low, high;
} Interval;

/* Widens the interval to take in a picture's finite samples; for `distances`, only the valid.
 * Returns whether any is not finite. */
bool interval_widen(Interval *interval, const Picture *picture, bool distances);

/* `planes` is near and far in the samples' unit. Invalid samples become level 0, and no other does.
 * Returns how many lay outside the planes. */
int64_t distances_to_levels(Picture *levels, const Picture *distances, Interval planes);
/* Returns how many were too far for 16 bits. */
int64_t levels_to_distances(Picture *distances, const Picture *levels, Interval planes,
                            bool zero_invalid);

/* For floats that already rise towards the camera: the interval becomes the whole scale. With
 * `zero_invalid`, those that are not finite become level 0, and no other does. */
void floats_to_levels(Picture *levels, const Picture *floats, Interval interval, bool zero_invalid);
/* From 0 to 1. */
void levels_to_floats(Picture *floats, const Picture *levels);

/* What goes wrong, or nearly, as a code becomes a distance. */
enum {
    CODE_UNKNOWN = 1, /* the table lacks it */
    CODE_TOO_FAR = 2, /* for the samples to hold */
    CODE_ROUNDED = 4, /* to a whole number */
    CODE_DROPPED = 8, /* it is not to be kept, and becomes a hole */
};

int faults_in_16_bits(double distance);

/* The sample for each code. Free it with free(). */
typedef struct CodeMap CodeMap;

/* For samples of 16 bits, or floats. */
CodeMap *code_map_new(const double *by_code, size_t count, int bits, Interval kept);
/* Returns the faults that any code has met. */
int codes_to_distances(Picture *distances, const Picture *codes, const CodeMap *map);
/* Some code of the picture must have that fault. */
int first_code_with(const CodeMap *map, const Picture *codes, int fault);
