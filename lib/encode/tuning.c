#include "encode/tuning.h"

#include <math.h>

#include "base/number.h"

/* What is spent on a picture also serves those that predict from it. A picture on its own counts
 * four times, as x265 too gives an I picture a finer quantiser. */
static double importance_of(const Turn *turn)
{
    if (turn->slice.type == SLICE_I)
        return 4 + 1.5 * min_int(turn->dependants, 4);
    return turn->slice.type == SLICE_P ? 4.0 : 1 + turn->dependants / 6.0;
}

/* Lambda follows the quality of x265's views. The quantiser step goes with the root of lambda, as
 * usual, and is finer where a level shifts a pixel further. */
Tuning tuning_of(double qp, const Turn *turn, const Scene *scene)
{
    const int deeper = scene->bits - 8;
    const double lambda = 2050.0 * exp2((qp - 39) / 2.8) / importance_of(turn);
    const double pixels = fmax(scene_pixels_a_level(scene) * (1 << deeper), 1e-3);
    const double quantiser = 37.0 + 3 * log2(lambda / 250) - 3 * log2(pixels / 0.27);
    const int coarsest =
        min_int(MAX_QP, 73 - 6 * deeper); /* ffmpeg 5.1 misreads the last two at 12 bits */
    return (Tuning){lambda, clamp_int((int)lround(quantiser), -6 * deeper, coarsest)};
}
