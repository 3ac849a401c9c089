#include "encode/residual_search.h"

#include <math.h>
#include <string.h>

#include "encode/shortlist.h"

static int size_of(const Residual *residual)
{
    return 1 << residual->branch.log2;
}

static Area area_of(const Residual *residual)
{
    return square(residual->branch.x, residual->branch.y, residual->branch.log2);
}

void residual_code(const Search *search, Coder *coder, const Residual *residual)
{
    code_cbf(coder, search->picture, residual->branch, residual->count);
    if (!residual->count)
        return;
    code_transform_skip(coder, search->picture, residual->branch, residual->transform.skipped);
    code_residual(coder, &(Coefficients){residual->coefficients, size_of(residual),
                                         residual->branch.log2, residual->scan, residual->extent});
}

static double price_bits(const Search *search, const Residual *residual)
{
    Coder coder = trial_coder(search);
    residual_code(search, &coder, residual);
    return price_of(search, coder.cost);
}

/* Takes the coefficients as they now stand, if they cost less than those last taken. */
static bool take_if_better(const Search *search, Residual *residual)
{
    const double bits = price_bits(search, residual);
    if (bits >= residual->cost)
        return false;
    uint16_t made[MAX_TU_AREA];
    const uint16_t *samples = residual->count ? made : residual->prediction;
    if (residual->count)
        reconstruct(&residual->transform, residual->coefficients, residual->extent,
                    residual->prediction, made);
    Score score;
    if (!scores_within(search, area_of(residual), (Samples){samples, size_of(residual)},
                       &residual->score, residual->cost - residual->score.total - bits, &score))
        return false;
    const bool allowed = distortion_allows(search->distortion, area_of(residual),
                                           (Samples){samples, size_of(residual)});
    if (residual->allowed && !allowed)
        return false;
    residual->allowed = allowed;
    residual->score = score;
    residual->cost = residual->score.total + bits;
    memcpy(residual->samples, samples, sizeof *samples << 2 * residual->branch.log2);
    return true;
}

static void score_anew(const Search *search, Residual *residual)
{
    const Samples samples = {residual->samples, size_of(residual)};
    scores_within(search, area_of(residual), samples, &(Score){.total = 0}, INFINITY,
                  &residual->score);
    residual->allowed = distortion_allows(search->distortion, area_of(residual), samples);
    residual->cost = residual->score.total + price_bits(search, residual);
}

void residual_begin(const Search *search, Residual *residual, Branch branch, int mode)
{
    const CodedPicture *picture = search->picture;
    const bool intra = unit_at(picture, branch.x, branch.y)->kind == UNIT_INTRA;
    const size_t bytes = sizeof(uint16_t) << 2 * branch.log2;
    residual->branch = branch;
    residual->transform =
        (Transform){branch.log2, picture->sequence->shape.bits, picture->slice.qp, intra, false};
    residual->scan = intra ? intra_scan(mode, branch.log2) : SCAN_DIAGONAL;
    residual->aims.at = NULL;
    residual->count = 0;
    residual->extent = (Extent){0, 0};
    memset(residual->coefficients, 0, bytes);
    memcpy(residual->samples, residual->prediction, bytes);
    score_anew(search, residual);
}

static void set_coefficient(Residual *residual, int at, int value)
{
    residual->count += (value != 0) - (residual->coefficients[at] != 0);
    residual->coefficients[at] = (int16_t)value;
    if (value) {
        residual->extent.columns =
            max_int(residual->extent.columns, (at & (size_of(residual) - 1)) + 1);
        residual->extent.rows = max_int(residual->extent.rows, (at >> residual->branch.log2) + 1);
    }
}

/* The spectrum of what the samples lack of their aims. */
static void transform_error(const Search *search, Residual *residual, Extent extent,
                            int16_t *spectrum)
{
    const ptrdiff_t size = size_of(residual);
    if (!residual->aims.at)
        residual->aims =
            distortion_aims(search->distortion, area_of(residual), residual->prediction,
                            residual_price(search), residual->own_aims, NULL);
    const Samples aims = residual->aims;
    int16_t error[MAX_TU_AREA];
    for (ptrdiff_t y = 0; y < size; y++)
        for (ptrdiff_t x = 0; x < size; x++)
            error[y * size + x] =
                (int16_t)(aims.at[y * aims.stride + x] - residual->samples[y * size + x]);
    transform_forward(&residual->transform, error, extent, spectrum);
}

/* A high frequency takes more bits, and so must be larger to be as promising. */
static float promise_of(const Residual *residual, int at, int value)
{
    const int frequency = (at & (size_of(residual) - 1)) + (at >> residual->branch.log2);
    return (float)abs(value) / (1 + 0.1F * (float)frequency);
}

static int by_falling_key(const void *a, const void *b)
{
    const uint32_t x = *(const uint32_t *)a, y = *(const uint32_t *)b;
    return (x < y) - (x > y);
}

static void take_bypassed(const Search *search, Residual *residual)
{
    distortion_confine(search->distortion, area_of(residual), search->tolerance, residual->samples);
    for (int at = 0; at < 1 << 2 * residual->branch.log2; at++)
        if (residual->samples[at] != residual->prediction[at])
            set_coefficient(residual, at, residual->samples[at] - residual->prediction[at]);
    if (residual->count)
        score_anew(search, residual);
}

/* Tries the most promising one, two, four, seven and so on, until several steps have not paid,
 * and then all of them: in rough depth, only all may put the pixels in their place. */
static void quantise_spectrum(const Search *search, Residual *residual)
{
    enum { MOST_MISSES = 3 };
    const int size = size_of(residual);
    const float step = quantiser_step(&residual->transform), rounding = 0.4F;
    int16_t spectrum[MAX_TU_AREA];
    transform_error(search, residual, (Extent){size, size}, spectrum);
    uint32_t keys[MAX_TU_AREA]; /* the promise, and then the place */
    int count = 0;
    for (int at = 0, least = (int)(step * (1 - rounding)); at < size * size; at++)
        if (abs(spectrum[at]) > least)
            keys[count++] =
                (uint32_t)(16 * promise_of(residual, at, spectrum[at])) * MAX_TU_AREA + at;
    qsort(keys, count, sizeof *keys, by_falling_key);

    int set = 0, taken = 0;
    Extent extent = residual->extent;
    for (int misses = 0; set < count;) {
        const int end = misses < MOST_MISSES ? min_int(count, set + 1 + set / 2) : count;
        for (; set < end; set++) {
            const int at = (int)(keys[set] % MAX_TU_AREA),
                      level = (int)((float)abs(spectrum[at]) / step + rounding);
            set_coefficient(residual, at, spectrum[at] < 0 ? -level : level);
        }
        misses = take_if_better(search, residual) ? 0 : misses + 1;
        if (!misses) {
            taken = set;
            extent = residual->extent;
        }
    }
    while (set > taken)
        set_coefficient(residual, (int)(keys[--set] % MAX_TU_AREA), 0);
    residual->extent = extent;
}

/* The coefficient that comes near the aim, and then further until it reaches the bounds. */
static int skipping_coefficient(const Search *search, const Transform *transform, int predicted,
                                int aim, Range bounds)
{
    const int top = (1 << transform->bits) - 1;
    const double step = residual_price(search).step;
    int value =
        search->lossless ? 0 : (int)((aim - predicted) / step + copysign(0.3, aim - predicted));
    const int reached = clamp_int(predicted + skipped_residual(transform, value), 0, top);
    const int gap = clamp_int(reached, bounds.low, bounds.high) - reached, sign = gap < 0 ? -1 : 1;
    if (!gap)
        return value;
    value += sign * max_int(1, (int)((abs(gap) - 1) / step));
    for (int i = 0;
         i < 2 && sign * (predicted + skipped_residual(transform, value) - reached) < abs(gap); i++)
        value += sign;
    return value;
}

/* Without a transform, each sample can be put within its bounds on its own. */
static void try_skipping(const Search *search, Residual *residual)
{
    enum { SIDE = 1 << MIN_TU_LOG2 };
    Residual other;
    other.branch = residual->branch;
    other.transform = residual->transform;
    other.transform.skipped = true;
    other.scan = residual->scan;
    other.extent = (Extent){SIDE, SIDE};
    other.count = 0;
    const Samples aims = distortion_original(search->distortion, other.branch.x, other.branch.y);
    for (int y = 0, at = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++, at++) {
            other.coefficients[at] = (int16_t)skipping_coefficient(
                search, &other.transform, residual->prediction[at], aims.at[y * aims.stride + x],
                distortion_bounds(search->distortion, other.branch.x + x, other.branch.y + y));
            other.count += other.coefficients[at] != 0;
        }
    if (!other.count)
        return;
    reconstruct(&other.transform, other.coefficients, other.extent, residual->prediction,
                other.samples);
    score_anew(search, &other);
    if (other.allowed == residual->allowed ? other.cost >= residual->cost : residual->allowed)
        return;
    residual->transform = other.transform;
    residual->extent = other.extent;
    residual->count = other.count;
    residual->allowed = other.allowed;
    residual->score = other.score;
    residual->cost = other.cost;
    memcpy(residual->coefficients, other.coefficients, sizeof(int16_t[SIDE][SIDE]));
    memcpy(residual->samples, other.samples, sizeof(uint16_t[SIDE][SIDE]));
}

void residual_quantise(const Search *search, Residual *residual)
{
    if (is_bypassed(search)) {
        take_bypassed(search, residual);
        return;
    }
    const bool worth = is_worth(search, residual->score.total, WORTH_COEFFICIENTS);
    if (worth)
        quantise_spectrum(search, residual);
    if ((worth || !residual->allowed) && may_skip_transform(search->picture, residual->branch))
        try_skipping(search, residual);
}

static bool try_value(const Search *search, Residual *residual, int at, int value)
{
    const int held = residual->coefficients[at];
    const Extent extent = residual->extent;
    if (abs(value) > INT16_MAX)
        return false;
    set_coefficient(residual, at, value);
    if (take_if_better(search, residual))
        return true;
    set_coefficient(residual, at, held);
    residual->extent = extent;
    return false;
}

/* Goes on in one direction for as long as that pays. */
static bool slide(const Search *search, Residual *residual, int at, int direction)
{
    bool moved = false;
    while (try_value(search, residual, at, residual->coefficients[at] + direction))
        moved = true;
    return moved;
}

/* A trial takes time in proportion to the block, so of many coefficients only those at both ends
 * are moved: the high frequencies, which cost the most bits, and the low, which do the most. */
static bool move_present(const Search *search, Residual *residual)
{
    enum { MOVED_AT_AN_END = 12 };
    const int size = size_of(residual);
    int places[MAX_TU_AREA], count = 0;
    places[count++] = 0; /* the DC, even if it is 0 */
    const Extent extent = residual->extent;
    for (int sum = 1; sum < extent.columns + extent.rows - 1; sum++)
        for (int x = max_int(0, sum - extent.rows + 1); x <= min_int(sum, extent.columns - 1); x++)
            if (residual->coefficients[(sum - x) * size + x])
                places[count++] = (sum - x) * size + x;
    bool moved = false;
    for (int i = count - 1; i >= 0; i--) {
        if (i >= MOVED_AT_AN_END && i < count - MOVED_AT_AN_END)
            continue;
        const int at = places[i], value = residual->coefficients[at], away = value < 0 ? -1 : 1;
        moved |= slide(search, residual, at, -away) || slide(search, residual, at, away) ||
                 (abs(value) > 1 && try_value(search, residual, at, 0));
    }
    return moved;
}

static bool add_promising(const Search *search, Residual *residual)
{
    const int size = size_of(residual);
    const Extent near = {min_int(size, (residual->extent.columns + 7) & ~3),
                         min_int(size, (residual->extent.rows + 7) & ~3)};
    int16_t spectrum[MAX_TU_AREA];
    transform_error(search, residual, near, spectrum);
    Shortlist best = shortlist_of(search->effort->new_coefficients);
    for (int y = 0; y < near.rows; y++)
        for (int at = y * size; at < y * size + near.columns; at++)
            if (at && !residual->coefficients[at] && spectrum[at])
                shortlist_add(&best, at, -promise_of(residual, at, spectrum[at]));
    bool moved = false;
    for (int i = 0; i < best.count;
         i++) { /* the view may also want the sign that the original does not */
        const int at = best.items[i], sign = spectrum[at] < 0 ? -1 : 1;
        moved |= slide(search, residual, at, sign) || slide(search, residual, at, -sign);
    }
    return moved;
}

void residual_refine(const Search *search, Residual *residual)
{
    if (is_bypassed(search) || (search->lossless && residual->transform.skipped))
        return;
    for (int round = 0;
         round < search->effort->rounds && is_worth(search, residual->cost, WORTH_COEFFICIENTS);
         round++) {
        const bool moved = move_present(search, residual);
        if ((residual->transform.skipped || !add_promising(search, residual)) && !moved)
            break;
    }
}

bool residual_vary(const Search *search, const Residual *residual, int change, double bound,
                   Residual *variant)
{
    if (is_bypassed(search) || residual->cost >= bound)
        return false;
    *variant = *residual;
    variant->cost = bound;
    return try_value(search, variant, 0, residual->coefficients[0] + change);
}

void residual_put(const Search *search, const Residual *residual)
{
    CodedPicture *picture = search->picture;
    const Branch branch = residual->branch;
    const int size = size_of(residual);
    picture_put(picture, area_of(residual), residual->samples, size);
    units_set_transform(picture, branch.x, branch.y, branch.log2, residual->count);
    unit_at(picture, branch.x, branch.y)->skipped = residual->transform.skipped;
    if (residual->count)
        copy_block(picture->coefficients + offset_of(picture, branch.x, branch.y), picture->width,
                   residual->coefficients, size, size, size);
}

/* The first stage takes one row in this many. */
static int first_step(Area area)
{
    return area.height >= 64 ? 16 : area.height >= 32 ? 8 : area.height >= 8 ? 4 : 1;
}

/* Each stage lies halfway between the rows of those before it. The last has a `gap` of 1. */
static double stage_of(const Search *search, Area area, Samples levels, int gap)
{
    const int step = first_step(area), start = step / 4;
    if (gap == step)
        return distortion_of_rows(search->distortion, area, levels, start, step);
    return distortion_of_rows(search->distortion, area, levels, (start + gap) % (2 * gap), 2 * gap);
}

bool scores_within(const Search *search, Area area, Samples levels, const Score *held,
                   double allowance, Score *score)
{
    const double doubt = 2 * search->lambda; /* the fewer the rows, the more they must show */
    double change = 0;
    score->total = 0;
    for (int i = 0, gap = first_step(area);; i++, gap /= 2) {
        score->stages[i] = stage_of(search, area, levels, gap);
        score->total += score->stages[i];
        change += score->stages[i] - held->stages[i];
        if (gap == 1)
            return change < allowance;
        if (gap * change - allowance > doubt * (gap - 1))
            return false;
    }
}
