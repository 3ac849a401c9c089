#include "convert/enlarge.h"

#include <math.h>

#include "base/number.h"

enum { SIDE = 4, VOTERS = SIDE * SIDE };

typedef struct {
    Picture *to;
    const Picture *depth, *texture;
    bool zero_invalid;
    int step; /* in levels, beyond which two samples are of different surfaces */
} Job;

typedef struct {
    int level, x, y; /* the last two in the texture */
    float bilinear, closeness;
} Neighbour;

/* Networks round their sizes to a multiple of 14 or 32. */
bool can_enlarge(Shape small, Shape large)
{
    const double across = (double)small.width / large.width,
                 down = (double)small.height / large.height;
    return across < 1 && down < 1 &&
           fabs(across / down - 1) <= 0.03 + 0.5 / small.width + 0.5 / small.height;
}

static int sample_at(const Picture *picture, int plane, int x, int y)
{
    const uint8_t *row = picture_row(picture, plane, y >> plane_shift_y(picture->shape, plane));
    const size_t at = (size_t)x >> plane_shift_x(picture->shape, plane);
    return picture->shape.bits == 8 ? row[at] : wide_sample(row, at);
}

static bool same_surface(const Job *job, int a, int b)
{
    return abs(a - b) <= job->step && (!job->zero_invalid || !a == !b);
}

static float likeness(const Picture *texture, int x, int y, const Neighbour *neighbour)
{
    float square = 0;
    for (int plane = 0; plane < plane_count(texture->shape); plane++) {
        const float apart = (float)(sample_at(texture, plane, x, y) -
                                    sample_at(texture, plane, neighbour->x, neighbour->y));
        square += apart * apart * (plane ? 4.0F : 1.0F);
    }
    return 1 / (1 + square * square_unit(texture->shape.bits) / 64);
}

static int winner(const Job *job, int x, int y, const Neighbour *neighbours)
{
    float weights[VOTERS], most = 0;
    for (int i = 0; i < VOTERS; i++)
        weights[i] = neighbours[i].closeness * likeness(job->texture, x, y, &neighbours[i]);
    int best = 0;
    for (int i = 0; i < VOTERS; i++) {
        float votes = weights[i] / 8; /* within a surface, the best neighbour stands for it */
        for (int j = 0; j < VOTERS; j++)
            votes += same_surface(job, neighbours[i].level, neighbours[j].level) ? weights[j] : 0;
        best = votes > most ? i : best;
        most = fmaxf(most, votes);
    }
    return neighbours[best].level;
}

/* The samples along one side that lie around a pixel. */
typedef struct {
    int small[SIDE], large[SIDE];
    float apart[SIDE];
} Taps;

static Taps taps_at(int at, int small, int large)
{
    const double ratio = (double)small / large, place = (at + 0.5) * ratio - 0.5;
    Taps taps;
    for (int i = 0; i < SIDE; i++) {
        const int sample = (int)floor(place) - 1 + i;
        taps.small[i] = clamp_int(sample, 0, small - 1);
        taps.large[i] = min_int((int)((taps.small[i] + 0.5) / ratio), large - 1);
        taps.apart[i] = (float)fabs(place - sample);
    }
    return taps;
}

static int level_at(const Job *job, int x, int y, const Taps *across, const Taps *down,
                    uint16_t *const rows[SIDE])
{
    Neighbour neighbours[VOTERS];
    int low = UINT16_MAX, high = 0;
    for (int j = 0; j < SIDE; j++)
        for (int i = 0; i < SIDE; i++) {
            const float dx = across->apart[i], dy = down->apart[j],
                        spread = 1 + 0.3F * (dx * dx + dy * dy);
            const int level = rows[j][across->small[i]];
            neighbours[j * SIDE + i] =
                (Neighbour){level, across->large[i], down->large[j],
                            dx < 1 && dy < 1 ? (1 - dx) * (1 - dy) : 0, 1 / (spread * spread)};
            low = min_int(low, level);
            high = max_int(high, level);
        }
    const int surface = same_surface(job, low, high) ? low : winner(job, x, y, neighbours);
    float sum = 0, total = 0;
    for (const Neighbour *neighbour = neighbours; neighbour < neighbours + VOTERS; neighbour++)
        if (same_surface(job, neighbour->level, surface)) {
            sum += neighbour->bilinear * (float)neighbour->level;
            total += neighbour->bilinear;
        }
    return total > 0 ? (int)lrintf(sum / total) : surface;
}

static void enlarge_band(void *context, Band band)
{
    const Job *job = context;
    const Shape small = job->depth->shape, large = job->to->shape;
    uint16_t *row = allocate(large.width + (size_t)SIDE * small.width, sizeof *row), *rows[SIDE];
    Taps *across = allocate(large.width, sizeof *across);
    for (int x = 0; x < large.width; x++)
        across[x] = taps_at(x, small.width, large.width);
    for (int y = band.first; y < band.end; y++) {
        const Taps down = taps_at(y, small.height, large.height);
        for (int j = 0; j < SIDE; j++)
            picture_get_row(job->depth, 0, down.small[j],
                            rows[j] = row + large.width + j * small.width);
        for (int x = 0; x < large.width; x++)
            row[x] = (uint16_t)level_at(job, x, y, &across[x], &down, rows);
        picture_put_row(job->to, 0, y, row);
    }
    free(across);
    free(row);
}

void enlarge_depth(Pool *pool, Picture *to, const Picture *depth, const Picture *texture,
                   bool zero_invalid)
{
    Job job = {to, depth, texture, zero_invalid, (1 << depth->shape.bits) / 48};
    pool_run(pool, to->shape.height, enlarge_band, &job);
}
