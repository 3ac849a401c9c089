#include "pack/codebook.h"

#include <float.h>

enum { SAMPLES = 1 << 16, FARTHEST_WHOLE = SAMPLES - 2 };

/* In millimetres: a pipe's floats get codes from the first towards the last, and are promised those
 * up to the second if any layout has room. */
static const double nearest_float = 0x1p-10, promised_float = FARTHEST_WHOLE, farthest_float = 1e15;

typedef struct {
    double horizon; /* in metres: up to here, a pipe's distances are expected */
    bool widest, paired;
} Layout;

/* From the one that codes best to the one that needs fewest codes. */
static const Layout layouts[] = {
    {64, false, true}, {8, false, true}, {8, true, true}, {INFINITY, true, false}};

/* With a length in the tolerance, one code serves all the least floats. */
static double nearest_of(const Tolerance *tolerance)
{
    return tolerance->whole                         ? 1
           : tolerance->length >= 2 * nearest_float ? FLT_TRUE_MIN * tolerance->scale
                                                    : nearest_float;
}

/* A gap between well-filled distances is the sensor's own step. Any other may be chance: a pipe can
 * fill it later, and a narrow one would take more bytes in the table than it saves. */
static bool is_bridged(const Cluster *before, const Cluster *after, const Tolerance *tolerance,
                       double horizon)
{
    enum { WELL_FILLED = 8 };
    const double gap = after->low - before->high, reach = reach_of(tolerance, before->high);
    const bool filled = before->pixels >= WELL_FILLED && after->pixels >= WELL_FILLED;
    if (gap <= (tolerance->whole ? 1 : reach / 4))
        return true;
    if (after->low <= horizon)
        return !filled || gap > after->low / 16;
    return !filled && gap <= 2 * (reach + tolerance->whole);
}

/* With a single code for holes, the distances that were seen begin right beside it. */
static void expect(Spans *spans, const Cluster *clusters, size_t count, const Tolerance *tolerance,
                   double horizon, bool paired)
{
    const double nearest = nearest_of(tolerance);
    const Cluster *before = NULL, start = {nearest, nearest, 0}, end = {horizon, horizon, 0};
    bool ended = horizon < nearest, started = ended || (!paired && count);
    for (size_t i = 0; i < count || !ended;) {
        const double due = i < count ? clusters[i].low : INFINITY;
        const Cluster *next = !started && nearest < due ? &start
                              : !ended && horizon < due ? &end
                                                        : &clusters[i++];
        started |= next->high >= nearest;
        ended |= next->high >= horizon;
        if (before && is_bridged(before, next, tolerance, horizon))
            spans->at[spans->count - 1].high = next->high;
        else
            spans_add(spans, next->low, next->high);
        before = next;
    }
}

/* Returns how far the codes reach without a gap: INFINITY for all that was asked, and 0 if not even
 * the expected distances fit. */
static double lay_out(Codebook *book, const Spans *expected, double spacing, bool paired,
                      bool complete)
{
    const Tolerance *tolerance = &book->tolerance;
    const size_t room = SAMPLES - !tolerance->whole; /* infinity takes one */
    Distances *codes = &book->distances;
    codes->count = 0;
    if (cover_spans(codes, expected, tolerance, spacing, paired ? room / 2 : room - 1) < INFINITY)
        return 0;
    book->expected = codes->count;
    book->holes = paired && codes->count ? (int)codes->count : 1;
    if (complete)
        return INFINITY;
    Spans rest = {0};
    spans_uncovered(&rest, codes, tolerance, nearest_of(tolerance),
                    tolerance->whole ? FARTHEST_WHOLE : farthest_float);
    const double reached = cover_spans(codes, &rest, tolerance, 1, room - book->holes);
    release(rest.at);
    return reached;
}

bool codebook_design(Codebook *book, const CodebookRequest *request, double spacing)
{
    const Tolerance *tolerance = request->tolerance;
    *book = (Codebook){.tolerance = *tolerance};
    size_t count;
    Cluster *clusters = histogram_clusters(request->histogram, &count);
    const bool holes = histogram_has_holes(request->histogram) || !request->complete;
    const double enough = tolerance->whole ? FARTHEST_WHOLE : promised_float;
    double reached = 0;
    for (const Layout *layout = layouts; layout < layouts + COUNT(layouts) && reached <= enough;
         layout++) {
        const double horizon = fmin(floor(layout->horizon * 1000 * tolerance->millimetre), enough);
        const bool last = !layout->paired;
        Spans expected = {0};
        expect(&expected, clusters, count, tolerance,
               request->complete || (last && !tolerance->whole) ? 0 : horizon, layout->paired);
        reached = lay_out(book, &expected, layout->widest ? 1 : spacing, layout->paired && holes,
                          request->complete);
        release(expected.at);
    }
    release(clusters);
    if (!tolerance->whole && (!request->complete || histogram_has_infinity(request->histogram)))
        distances_add(&book->distances, INFINITY);
    if (!book->distances.count) /* a table cannot be empty */
        distances_add(&book->distances, 1);
    return reached > 0 ||
           fail("has too many different distances for 16-bit codes; give a wider " SETTING(
               "tolerance"));
}

/* Multiples of a power of two end in zeros, which cost next to nothing. */
void codebook_plain(Codebook *book, const Tolerance *tolerance)
{
    *book = (Codebook){.tolerance = *tolerance, .holes = 1, .plain = true};
    for (int code = 1, step; code < FARTHEST_WHOLE; code = (code / step + 1) * step) {
        distances_add(&book->distances, code);
        const double widest = 2 * reach_of(tolerance, code) + tolerance->whole;
        step = 1 << ilogb(fmin(fmax(0.8 * widest, 1), SAMPLES));
    }
    distances_add(&book->distances, FARTHEST_WHOLE);
    book->expected = book->distances.count;
}

void codebook_free(Codebook *book)
{
    release(book->distances.at);
}

static Allowed search(const double *codes, size_t first, size_t end, double distance, double reach,
                      size_t near)
{
    size_t low = first, high = end;
    if (near >= first + 2 && near < end && distance - codes[near - 2] > reach)
        low = near - 1;
    if (near >= first && near + 2 < end && distance - codes[near + 2] <= reach)
        high = near + 2;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (distance - codes[middle] > reach)
            low = middle + 1;
        else
            high = middle;
    }
    while (high < end && high - low < MOST_CHOICES && codes[high] - distance <= reach)
        high++;
    return (Allowed){(uint16_t)low, (uint16_t)(high - low)};
}

Allowed codebook_allows(const Codebook *book, double distance, Allowed near)
{
    const Distances *codes = &book->distances;
    if (isinf(distance))
        return (Allowed){(uint16_t)(codes->count - 1), codes->at[codes->count - 1] == INFINITY};
    const double reach = reach_of(&book->tolerance, distance);
    const Allowed found = search(codes->at, 0, book->expected, distance, reach, near.first);
    return found.count
               ? found
               : search(codes->at, book->expected, codes->count, distance, reach, near.first);
}
