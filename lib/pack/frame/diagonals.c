#include "pack/frame/diagonals.h"

enum { ABOVE = 4 }; /* rows kept before the first */

static const struct {
    int x, y;
} offsets[NEIGHBOURS] = {[L] = {-1, 0},  [T] = {0, -1},  [TL] = {-1, -1}, [TR] = {1, -1},
                         [LL] = {-2, 0}, [TT] = {0, -2}, [TRR] = {2, -1}, [TTL] = {-1, -2}};

/* Beyond the picture lie holes of rank 0. */
static void put_outside(int16_t *restrict ranks, int16_t *restrict holes, int count)
{
    for (int i = 0; i < count; i++) {
        ranks[i] = INT16_MIN;
        holes[i] = -1;
    }
}

void diagonals_open(Diagonals *walk, int width, int height, int step)
{
    const int rows = ABOVE + height + 2 * LANES;
    int16_t *next = allocate((size_t)rows * (2 * KEPT_DIAGONALS + 4), sizeof *next);
    *walk =
        (Diagonals){.width = width, .height = height, .around.step = (int16_t)step, .memory = next};
    for (int i = 0; i < KEPT_DIAGONALS; i++, next += 2 * rows) {
        put_outside(next, next + rows, rows);
        walk->ranks[i] = next + ABOVE;
        walk->holes[i] = next + rows + ABOVE;
    }
    walk->now = (Diagonal){.rank = walk->ranks[0],
                           .hole = walk->holes[0],
                           .prediction = next,
                           .flip = next + rows,
                           .context = (uint16_t *)next + 2 * rows,
                           .residual = (uint16_t *)next + 3 * rows};
}

void diagonals_close(Diagonals *walk)
{
    release(walk->memory);
}

void diagonals_predict(Diagonals *walk, const FrameKernels *kernels, int index, uint16_t scale)
{
    /* The kernels have written past the last diagonal, and an older one began above it. */
    put_outside(walk->now.rank + walk->count, walk->now.hole + walk->count, LANES);
    put_outside(walk->now.rank - ABOVE, walk->now.hole - ABOVE, ABOVE);
    walk->first = diagonal_first(walk->width, index);
    walk->count = diagonal_length(walk->width, walk->height, index);
    walk->padded = (walk->count + LANES - 1) & -LANES;
    for (int i = 0; i < NEIGHBOURS; i++) {
        const unsigned kept =
            (unsigned)(index + offsets[i].x + SKEW * offsets[i].y) % KEPT_DIAGONALS;
        walk->around.rank[i] = walk->ranks[kept] + walk->first + offsets[i].y;
        walk->around.hole[i] = walk->holes[kept] + walk->first + offsets[i].y;
    }
    walk->now.rank = walk->ranks[index % KEPT_DIAGONALS] + walk->first;
    walk->now.hole = walk->holes[index % KEPT_DIAGONALS] + walk->first;
    kernels->predict(&walk->now, &walk->around, scale, walk->padded);
}
