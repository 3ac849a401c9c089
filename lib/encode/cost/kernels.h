/* The hot loops of a block's cost. Widths are multiples of 4. */
#pragma once

#include "base/simd.h"
#include "encode/cost/columns.h"
#include "encode/cost/pixel_costs.h"

/* What it costs to be d > 0 levels outside low..high: weight * (d + lead)^2, and linear beyond the
 * knee. */
typedef struct {
    const uint16_t *low, *high;
    const float *weights;
    int stride, knee, lead;
} PositionErrors;

typedef struct {
    /* The change that a stretch of up to WIDEST_STRETCH makes to the costs of one row's walks. With
     * `keep`, the limits and costs become the new ones. */
    int64_t (*walk)(const Walk *walks, int count, Stretch stretch, bool keep);
    /* draw_pixels() for a whole row. */
    void (*draw)(const Walk *walk, Drawing *drawing);
    /* These two are in columns.h. */
    void (*interpolate)(uint32_t *phases, const uint16_t *luma, int length);
    int (*price)(int32_t *words, const DrawnRows *rows, int width);
    /* Rows are added up in eight lanes, by x modulo 8, and then the lanes in order. */
    float (*position_errors)(const PositionErrors *errors, const Patch *patch);
    /* Adds to the sums, as pixel_errors.h has it. */
    void (*add_pixel_errors)(KnotSums sums, const PixelRun *run);
    /* The sum of pixel_cost(), added up as position_errors() does. The patch's x and y count from
     * the unit's corner, and `original` begins at the patch's. */
    float (*look_up)(const PixelCosts *costs, const Patch *patch, Samples original);
} CostKernels;

DECLARE_KERNELS(CostKernels, cost)

static inline float add_lanes(const float lanes[8])
{
    float sum = 0;
    for (int i = 0; i < 8; i++)
        sum += lanes[i];
    return sum;
}
