/* The times of frames, in whole microseconds. */
#pragma once

#include <stdint.h>

#include "base/memory.h"

#define NO_TIME INT64_MIN
/* Either way from 0. A double holds every microsecond of seconds up to here, the year 2223. */
#define MOST_TIME INT64_C(8000000000000000)

/* Starts zeroed. The functions that look at it expect times that never fall. */
typedef struct {
    int64_t *at;
    size_t count, capacity;
} Times;

void times_add(Times *times, int64_t time);
void times_sort(Times *times);
void times_free(Times *times);
/* The frame rate at which frames come, not counting gaps. Zeros if the times do not tell. */
void times_rate(const Times *times, int rate[2]);
/* Whether every frame lies within a twentieth of a period, or a millisecond, of an even pace. */
bool times_are_even(const Times *times);
/* Of frame `number` at this rate. */
int64_t time_at_rate(int64_t number, const int rate[2]);
/* The simplest frame rate whose period is within `slack` of this one. */
void rate_of_period(double period, double slack, int rate[2]);

/* From seconds. It sets no error. */
bool parse_time(const char *word, int64_t *time);
/* Adds seconds, with six decimals. */
void buffer_add_time(Buffer *buffer, int64_t time);
