#include "pack/cover.h"

void spans_add(Spans *spans, double low, double high)
{
    spans->at = reserve(spans->at, &spans->capacity, spans->count + 1, sizeof *spans->at);
    spans->at[spans->count].low = low;
    spans->at[spans->count++].high = high;
}

void distances_add(Distances *distances, double distance)
{
    distances->at =
        reserve(distances->at, &distances->capacity, distances->count + 1, sizeof distance);
    distances->at[distances->count++] = distance;
}

/* The codes that can stand for a distance lie between these. Both rise with it. */
static double lowest_code(const Tolerance *tolerance, double distance)
{
    return distance - reach_of(tolerance, distance);
}

static double highest_code(const Tolerance *tolerance, double distance)
{
    return distance + reach_of(tolerance, distance);
}

/* The last distance that a code stands for, above it for a `side` of 1 and below it for -1. */
static double last_served(const Tolerance *tolerance, double code, int side)
{
    const double far =
        fmax(tolerance->length, code * tolerance->share / (1 - side * tolerance->share));
    double inside = 0, outside = far + 0x1p-24 * code + tolerance->whole;
    while (outside - inside > (tolerance->whole ? 1 : outside / 4096)) {
        const double half = (inside + outside) / 2,
                     middle = tolerance->whole ? ceil(half - 0.5) : half;
        if (middle == inside)
            break;
        *(middle <= reach_of(tolerance, code + side * middle) ? &inside : &outside) = middle;
    }
    return code + side * inside;
}

/* Codes are multiples of this. Whole millimetres need no rounding in the unit that most ask for. */
static double grain_at(const Tolerance *tolerance, double distance)
{
    const double most = reach_of(tolerance, distance) / 2, millimetre = tolerance->millimetre;
    if (tolerance->whole)
        return millimetre == floor(millimetre) && millimetre <= most ? millimetre : 1;
    /* A grain beyond the highest code for the distance would leave it only the code 0. */
    const bool whole = most >= 0.375 && most < 16 && highest_code(tolerance, distance) >= 1;
    return whole ? 1 : ldexp(1, ilogb(most) - (most >= 16 ? 4 : 0));
}

/* It has three significant bits, so that the table has long runs of one step. */
static double step_at(const Tolerance *tolerance, double distance, double spacing)
{
    const double grain = grain_at(tolerance, distance);
    const double grains = spacing * (2 * reach_of(tolerance, distance) + tolerance->whole) / grain;
    const double coarse = grains < 32 ? 1 : ldexp(1, ilogb(grains) - 2);
    return grain * fmax(1, floor(grains / coarse) * coarse);
}

typedef struct {
    const Spans *spans;
    const Tolerance *tolerance;
    size_t first; /* the span in which the last code's distances begin */
    size_t last;  /* and the one in which they end */
} Walk;

/* A code is worth most where it serves most, so one that begins in a gap moves up to that's end. */
static double next_code(Walk *walk, double wanted, double needed)
{
    const Tolerance *tolerance = walk->tolerance;
    const Spans *spans = walk->spans;
    const double grain = grain_at(tolerance, needed), end = spans->at[spans->count - 1].high;
    double code = fmin(ceil(fmax(wanted, lowest_code(tolerance, needed)) / grain),
                       floor(highest_code(tolerance, needed) / grain)) *
                  grain;
    while (highest_code(tolerance, spans->at[walk->first].high) < code)
        walk->first++;
    code = fmax(code, floor(highest_code(tolerance, spans->at[walk->first].low) / grain) * grain);
    code = fmin(code, tolerance->whole ? end : ceil(end / grain) * grain);
    while (walk->last + 1 < spans->count &&
           lowest_code(tolerance, spans->at[walk->last + 1].low) <= code)
        walk->last++;
    return code;
}

/* A code that serves whole spans stands in their middle, where it errs least. */
static double centred(const Walk *walk, double code)
{
    const double first = walk->spans->at[walk->first].low, last = walk->spans->at[walk->last].high;
    const double low = lowest_code(walk->tolerance, last),
                 high = highest_code(walk->tolerance, first);
    const double grain = grain_at(walk->tolerance, first);
    const double middle = round((low + high) / 2 / grain) * grain;
    return low <= middle && middle <= code && code <= high && middle > 0 ? middle : code;
}

double cover_spans(Distances *codes, const Spans *spans, const Tolerance *tolerance, double spacing,
                   size_t most)
{
    Walk walk = {spans, tolerance, 0, 0};
    double needed = spans->count ? spans->at->low : INFINITY, wanted = 0;
    while (needed < INFINITY && codes->count < most) {
        const double code = next_code(&walk, wanted, needed);
        distances_add(codes, centred(&walk, code));
        wanted = code + step_at(tolerance, code, spacing);
        if (lowest_code(tolerance, spans->at[walk.last].high) > code)
            needed =
                fmax(last_served(tolerance, code, 1) + tolerance->whole, spans->at[walk.last].low);
        else
            needed = walk.last + 1 < spans->count ? spans->at[walk.last + 1].low : INFINITY;
    }
    return needed;
}

void spans_uncovered(Spans *spans, const Distances *codes, const Tolerance *tolerance, double low,
                     double high)
{
    for (size_t i = 0; i < codes->count && low <= high; i++) {
        const double code = codes->at[i];
        if (highest_code(tolerance, low) < code)
            spans_add(spans, low,
                      fmax(low, fmin(last_served(tolerance, code, -1) - tolerance->whole, high)));
        low = fmax(low, last_served(tolerance, code, 1) + tolerance->whole);
    }
    if (low <= high)
        spans_add(spans, low, high);
}
