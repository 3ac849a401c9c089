#include "encode/tuning.h"

#include <math.h>

#include "base/number.h"

/* The numbers here were fitted to the BD-rate on the nine tuning scenes of depthopt-results(7), and
 * those for target views to its five rigs. A larger lambda trades view quality for bits. A finer
 * quantiser than lambda asks for costs little, since the search drops what does not pay. */

/* The lambda at which the views are as good as from x265 at QP 39, and the QPs that double it. */
static const double lambda_at_39 = 2050, qps_to_double = 2.8;
/* One point on the line of best quantisers: this QP, at this lambda and these pixels a level. */
static const double best_qp = 37, best_lambda = 250, best_pixels = 0.27;

/* What is spent on a picture also serves those that predict from it. A picture on its own counts
 * four times, as x265 too gives an I picture a finer quantiser. */
static double importance_of(const Turn *turn)
{
    if (turn->slice.type == SLICE_I)
        return 4 + 1.5 * min_int(turn->dependants, 4);
    return turn->slice.type == SLICE_P ? 4.0 : 1 + turn->dependants / 6.0;
}

/* ffmpeg 5.1 misreads the last two QPs at 12 bits. */
static int slice_qp(double qp, int bits)
{
    return clamp_int((int)lround(qp), -6 * (bits - 8), min_int(MAX_QP, 73 - 6 * (bits - 8)));
}

/* As ordinary encoders do: 0.57 is the factor of HEVC's reference encoder for intra pictures. */
static Tuning for_levels(double qp, double importance, int bits)
{
    const double own = qp + 3 - 3 * log2(importance);
    return (Tuning){0.57 * exp2((own - 12) / 3 + 2 * (bits - 8)), slice_qp(own, bits)};
}

/* Lambda follows the quality of x265's views. The quantiser step goes with the root of lambda, as
 * usual, and is finer where a level shifts a pixel further. */
static Tuning for_views(double qp, const Turn *turn, const Scene *scene)
{
    const double lambda = lambda_at_39 * exp2((qp - 39) / qps_to_double) / importance_of(turn);
    const double pixels = fmax(scene_pixels_a_level(scene) * (1 << (scene->bits - 8)), 1e-3);
    const double own = best_qp + 3 * log2(lambda / best_lambda) - 3 * log2(pixels / best_pixels);
    /* The costs of single pixels have more terms than a row's, and so a larger scale. */
    if (scene->view_count)
        return (Tuning){1.5 * lambda, slice_qp(own - 1.5, scene->bits)};
    /* Beyond this, one step of a large intra block's mean overshoots a gentle slope, so the
     * quantiser grows half as fast. */
    const double knee = turn->slice.type == SLICE_I ? 40 - 6 * log2(pixels / best_pixels) : own;
    if (scene->has_other && scene->goal.method == COST_VIEW)
        return (Tuning){lambda, slice_qp(fmin(own, (own + knee) / 2), scene->bits)};
    /* Eyes open wide holes, whose errors cost many bits to lessen, and the fray of a soft edge is
     * noise. A finer quantiser lets the search follow an outline, where a coarse one only adds to
     * that noise. These were fitted to the photos with a network's depth too. */
    if (scene->goal.stereo && scene->goal.method == COST_VIEW)
        return scene->goal.soft ? (Tuning){1.15 * lambda, slice_qp(own - 5, scene->bits)}
                                : (Tuning){0.6 * lambda, slice_qp(own - 6, scene->bits)};
    /* Here no second view makes up for an error. */
    const double part = scene->goal.method == COST_VIEW ? 0.25 : 0.5;
    return (Tuning){part * lambda, slice_qp(own - 2, scene->bits)};
}

/* The coarsest quantiser whose steps cannot jump over this many levels. */
static int qp_within(int levels, int bits)
{
    return slice_qp(floor(4 + 6 * log2(levels)) - 6 * (bits - 8), bits);
}

Tuning tuning_of(double qp, const Turn *turn, const Scene *scene)
{
    const Goal *goal = &scene->goal;
    const int span = goal->max_error == ANY_ERROR ? 1 << scene->bits : 2 * goal->max_error + 1;
    if (goal->lossless)
        return (Tuning){1, qp_within(min_int(span, scene->narrowest), scene->bits)};
    Tuning tuning = goal->method == COST_DEPTH || goal->method == COST_DNOSE
                        ? for_levels(qp, importance_of(turn), scene->bits)
                        : for_views(qp, turn, scene);
    tuning.qp = min_int(tuning.qp, qp_within(span, scene->bits));
    return tuning;
}

/* A bit should buy as much in the depth as it does in the texture. */
double qp_for_texture(double error)
{
    return fmin(MAX_QP, fmax(0, round(32 + 4 * log2(fmax(error, 0.1) / 10))));
}
