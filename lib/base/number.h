/* Numbers in text. No command calls setlocale(), so the decimal mark is always a point. */
#pragma once

#include <stdbool.h>

#include "base/memory.h"

#define BLANKS " \t\f\v"

/* Removes the blanks at both ends, in place. */
char *trim(char *text);
/* A whole word in decimal notation, finite. These two set no error. */
bool parse_real(const char *word, double *value);
bool parse_int(const char *word, int *value);
/* As parse_real(), with an error that names `what` and, where it is the cause, a decimal comma. */
bool read_real(const char *word, const char *what, double *value);
/* As read_real(), and "inf" is accepted. */
bool read_distance(const char *word, const char *what, double *value);
/* Adds the shortest text that reads back as the same finite value. */
void buffer_add_real(Buffer *buffer, double value);
/* The simplest fraction within `margin` of a value above 0, or else the nearest whose terms are at
 * most `largest`. */
void nearest_fraction(double value, int largest, double margin, int fraction[2]);

static inline int min_int(int a, int b)
{
    return a < b ? a : b;
}

static inline int max_int(int a, int b)
{
    return a > b ? a : b;
}

static inline int clamp_int(int value, int low, int high)
{
    return min_int(max_int(value, low), high);
}

static inline int common_divisor(int a, int b)
{
    return b ? common_divisor(b, a % b) : a;
}
