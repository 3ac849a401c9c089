#include "optimise/steer/schedule.h"

#include <math.h>

/* The blur and the suggested weight suit this QP. They double in so many steps of it, or the loop
 * would draw all QPs towards one quality. */
enum { USUAL_QP = 40, BLUR_DOUBLING = 20, WEIGHT_DOUBLING = 10, FULL_RUN = 10 };

/* First the blur removes detail, and then the loop puts back what the view needs. A short run joins
 * that schedule late. */
double loop_blur(int qp, int pass, int passes)
{
    const double first = 2, last = 0.6, length = fmax(passes, FULL_RUN);
    return first * exp2((double)(qp - USUAL_QP) / BLUR_DOUBLING) *
           pow(last / first, (pass - 1 + length - passes) / (length - 2));
}

double loop_weight(int qp, double suggested)
{
    return suggested * exp2((double)(qp - USUAL_QP) / WEIGHT_DOUBLING);
}

/* Along a rate-distortion curve, bytes * error^power stays about the same. */
double loop_cost(PassResult pass, PassResult first)
{
    const double power = 1.3, least = 1e-9;
    return pass.bytes / first.bytes *
           pow((pass.view_error + least) / (first.view_error + least), power);
}
