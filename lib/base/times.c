#include "base/times.h"

#include <inttypes.h>
#include <math.h>

#include "base/number.h"

void times_add(Times *times, int64_t time)
{
    times->at = reserve(times->at, &times->capacity, times->count + 1, sizeof time);
    times->at[times->count++] = time;
}

void times_free(Times *times)
{
    release(times->at);
    *times = (Times){0};
}

static int rising(const void *a, const void *b)
{
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

void times_sort(Times *times)
{
    if (times->count)
        qsort(times->at, times->count, sizeof *times->at, rising);
}

/* The median step says how many periods each step is. The rate fits that many into the length, so
 * that a program which resamples to it drops no frame. */
void times_rate(const Times *times, int rate[2])
{
    Times steps = {0};
    for (size_t i = 1; i < times->count; i++)
        if (times->at[i] > times->at[i - 1])
            times_add(&steps, times->at[i] - times->at[i - 1]);
    rate[0] = rate[1] = 0;
    if (!steps.count)
        return;
    times_sort(&steps);
    const int64_t median = steps.at[(steps.count - 1) / 2];
    double periods = 0, length = 0;
    for (size_t i = 0; i < steps.count; i++) {
        periods += fmax(floor((double)steps.at[i] / (double)median + 0.25), 1);
        length += (double)steps.at[i];
    }
    rate_of_period(length / periods, length / periods / periods / 10, rate);
    times_free(&steps);
}

bool times_are_even(const Times *times)
{
    const double period = times->count < 2 ? 0
                                           : (double)(times->at[times->count - 1] - times->at[0]) /
                                                 (double)(times->count - 1);
    for (size_t i = 1; i < times->count; i++)
        if (fabs((double)(times->at[i] - times->at[0]) - (double)i * period) >
            fmax(period / 20, fmin(1000, period / 2)))
            return false;
    return true;
}

int64_t time_at_rate(int64_t number, const int rate[2])
{
    return llround(fmin(1e6 * (double)number * rate[1] / rate[0], (double)MOST_TIME));
}

void rate_of_period(double period, double slack, int rate[2])
{
    enum { LARGEST_TERM = 999999 };
    const double value = 1e6 / period, margin = value * slack / period, ntsc = round(value * 1.001);
    if (fabs(round(value) - value) > margin && ntsc < 1000 &&
        fabs(ntsc / 1.001 - value) <= margin) {
        rate[0] = 1000 * (int)ntsc;
        rate[1] = 1001;
    } else {
        nearest_fraction(value, LARGEST_TERM, margin, rate);
    }
}

bool parse_time(const char *word, int64_t *time)
{
    double seconds;
    if (!parse_real(word, &seconds) || fabs(seconds) * 1e6 > (double)MOST_TIME)
        return false;
    *time = (int64_t)floor(seconds) * 1000000 + llround((seconds - floor(seconds)) * 1e6);
    return true;
}

void buffer_add_time(Buffer *buffer, int64_t time)
{
    buffer_printf(buffer, "%s%lld.%06lld", time < 0 ? "-" : "", llabs(time) / 1000000,
                  llabs(time) % 1000000);
}
