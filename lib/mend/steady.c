#include "mend/steady.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "mend/kernels.h"

/* Mean changes of luma in a block. Up to the first it is noise, and from the second on motion. */
static const double still_change = 3, moving_change = 7;
/* A frame keeps this part of its own scale and offset, so that errors of the fit do not add up. */
static const double own_part = 0.02;

typedef struct {
    float stillness, depth, before; /* the last two are means */
} Block;

struct Steadier {
    Pool *pool;
    bool has_scale, begun;
    Field depth, luma; /* as they have been steadied */
    int columns, rows;
    Block *blocks;
    const Field *new_depth, *new_luma;
    double gain, offset;
};

Steadier *steadier_new(Pool *pool, int width, int height, bool has_scale)
{
    Steadier *steadier = allocate(1, sizeof *steadier);
    *steadier = (Steadier){.pool = pool,
                           .has_scale = has_scale,
                           .columns = (width + LANES - 1) / LANES,
                           .rows = (height + BLOCK_ROWS - 1) / BLOCK_ROWS,
                           .gain = 1};
    steadier->blocks = allocate((size_t)steadier->columns * steadier->rows, sizeof(Block));
    field_size(&steadier->depth, width, height);
    field_size(&steadier->luma, width, height);
    return steadier;
}

void steadier_free(Steadier *steadier)
{
    if (!steadier)
        return;
    field_free(&steadier->depth);
    field_free(&steadier->luma);
    free(steadier->blocks);
    free(steadier);
}

static History history_at(const Steadier *steadier, int y)
{
    return (History){field_row(steadier->new_depth, y), field_row(steadier->new_luma, y),
                     field_row(&steadier->depth, y), field_row(&steadier->luma, y)};
}

/* Every other row tells enough. */
static void compare_band(void *context, Band band)
{
    const Steadier *steadier = context;
    const int width = steadier->depth.width;
    for (int top = band.first; top < band.end; top += BLOCK_ROWS) {
        const int rows = (min_int(BLOCK_ROWS, band.end - top) + 1) / 2;
        const History history = history_at(steadier, top);
        for (int x = 0; x < width; x += LANES) {
            uint32_t sums[3];
            mend_kernels()->compare(sums, &history, x, 2 * steadier->depth.stride, rows);
            const float each = 1.0F / (float)(LANES * rows);
            const double still =
                (moving_change - (float)sums[0] * each) / (moving_change - still_change);
            steadier->blocks[top / BLOCK_ROWS * steadier->columns + x / LANES] =
                (Block){still < 0   ? 0
                        : still > 1 ? 1
                                    : (float)still,
                        (float)sums[1] * each, (float)sums[2] * each};
        }
    }
}

/* One round of a robust fit, in which a block counts less the more it misses the last by `slack`.
 * The gain is the ratio of the spreads, since least squares would shrink it. Returns the share of
 * the blocks that agree. Blocks at the ends of the range may have been clipped, and count little.
 */
static double fit(Steadier *steadier, double slack)
{
    const int count = steadier->columns * steadier->rows, step = 1 + count / 8192 * 2;
    double n = 1e-9, a = 0, b = 0, aa = 0, bb = 0, agreeing = 0;
    for (int i = 0; i < count; i += step) {
        const Block *block = &steadier->blocks[i];
        const double x = block->depth, y = block->before,
                     miss = (steadier->gain * x + steadier->offset - y) / slack;
        const double agrees = block->stillness / (1 + miss * miss);
        const double w =
            x < LEVEL / 2.0 || y < LEVEL / 2.0 || x > 254.5 * LEVEL || y > 254.5 * LEVEL
                ? 1e-3 * agrees
                : agrees;
        agreeing += agrees;
        n += w, a += w * x, b += w * y, aa += w * x * x, bb += w * y * y;
    }
    const double flat = n * LEVEL * LEVEL; /* blocks of one depth tell nothing of the gain */
    steadier->gain = sqrt((bb - b * b / n + flat) / (aa - a * a / n + flat));
    steadier->offset = (b - steadier->gain * a) / n;
    return agreeing * step / count;
}

/* Returns false at a cut, or where nearly all moves. */
static bool follow(Steadier *steadier)
{
    const double gain = steadier->gain, offset = steadier->offset, enough = 0.12;
    double agreeing = 0;
    for (int slack = 128; slack >= 2; slack /= 4) {
        if (steadier->has_scale)
            steadier->gain = 1, steadier->offset = 0;
        agreeing = fit(steadier, fmax(slack, 4) * LEVEL);
    }
    /* With few still blocks, the last frame's correction fades, and no jump shows. */
    const bool fits = agreeing > enough && steadier->gain > 0.5 && steadier->gain < 2;
    const double kept = steadier->has_scale || agreeing < enough / 4 ? 0
                        : fits                                       ? 1 - own_part
                                                                     : 0.7;
    steadier->gain = 1 + kept * ((fits ? steadier->gain : gain) - 1);
    steadier->offset = kept * (fits ? steadier->offset : offset);
    return fits;
}

static void blend_band(void *context, Band band)
{
    const Steadier *steadier = context;
    const int width = steadier->depth.width, columns = steadier->columns;
    uint16_t *parts = allocate(columns, sizeof *parts);
    for (int y = band.first; y < band.end; y++) {
        const History history = history_at(steadier, y);
        for (int i = 0; y % BLOCK_ROWS == 0 && i < columns; i++)
            parts[i] = (uint16_t)(steadier->begun
                                      ? (uint16_t)(MOST_KEPT *
                                                   steadier->blocks[y / BLOCK_ROWS * columns + i]
                                                       .stillness)
                                      : 0);
        mend_kernels()->steady(&history, parts, (float)steadier->gain, (float)steadier->offset,
                               width);
    }
    free(parts);
}

void steady_frame(Steadier *steadier, const Field *depth, const Field *luma)
{
    steadier->new_depth = depth;
    steadier->new_luma = luma;
    if (steadier->begun) {
        pool_run(steadier->pool, depth->height, compare_band, steadier);
        steadier->begun = follow(steadier);
    }
    pool_run(steadier->pool, depth->height, blend_band, steadier);
    steadier->begun = true;
}
