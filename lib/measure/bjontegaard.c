#include "measure/bjontegaard.h"

#include <math.h>

#include "base/memory.h"

/* y over x: log rate over PSNR, or the reverse. */
typedef struct {
    Fit fit;
    size_t count;
    double *x, *y, *slope;
    double cubic[4]; /* in t, which runs from -1 to 1 over x */
} Function;

/* Fritsch and Carlson's slopes, with the three-point ends of MATLAB and SciPy. All secants are
 * positive here. */
static void fit_pchip(Function *f)
{
    const size_t last = f->count - 1;
    const double *x = f->x, *y = f->y;
    f->slope[0] = f->slope[1] = (y[1] - y[0]) / (x[1] - x[0]);
    for (size_t i = 1; i < last; i++) {
        const double h0 = x[i] - x[i - 1], h1 = x[i + 1] - x[i];
        const double d0 = (y[i] - y[i - 1]) / h0, d1 = (y[i + 1] - y[i]) / h1;
        f->slope[i] = 3 * (h0 + h1) / ((2 * h1 + h0) / d0 + (h1 + 2 * h0) / d1);
        if (i == 1)
            f->slope[0] = fmax(0, ((2 * h0 + h1) * d0 - h0 * d1) / (h0 + h1));
        if (i == last - 1)
            f->slope[last] = fmax(0, ((2 * h1 + h0) * d1 - h1 * d0) / (h0 + h1));
    }
}

static double centred(const Function *f, double x)
{
    return 2 * (x - f->x[0]) / (f->x[f->count - 1] - f->x[0]) - 1;
}

/* Least squares, by the normal equations; centring keeps them well conditioned. */
static void fit_cubic(Function *f)
{
    double system[4][5] = {{0}};
    for (size_t i = 0; i < f->count; i++)
        for (int row = 0; row < 4; row++) {
            const double t = centred(f, f->x[i]);
            for (int column = 0; column < 4; column++)
                system[row][column] += pow(t, row + column);
            system[row][4] += pow(t, row) * f->y[i];
        }
    for (int pivot = 0; pivot < 4; pivot++)
        for (int row = 0; row < 4; row++) {
            const double factor = row == pivot ? 0 : system[row][pivot] / system[pivot][pivot];
            for (int column = 0; column < 5; column++)
                system[row][column] -= factor * system[pivot][column];
        }
    for (int row = 0; row < 4; row++)
        f->cubic[row] = system[row][4] / system[row][row];
}

static Function function_of(const Curve *curve, Fit fit, bool over_psnr)
{
    double *memory = allocate(3 * curve->count, sizeof *memory);
    Function f = {fit, curve->count, memory, memory + curve->count, memory + 2 * curve->count, {0}};
    for (size_t i = 0; i < curve->count; i++) {
        (over_psnr ? f.x : f.y)[i] = curve->points[i].psnr;
        (over_psnr ? f.y : f.x)[i] = log(curve->points[i].rate);
    }
    (fit == FIT_PCHIP ? fit_pchip : fit_cubic)(&f);
    return f;
}

/* The value of the piece that begins at point i. */
static double value_at(const Function *f, size_t i, double x)
{
    if (f->fit == FIT_CUBIC) {
        const double t = centred(f, x);
        return f->cubic[0] + t * (f->cubic[1] + t * (f->cubic[2] + t * f->cubic[3]));
    }
    const double h = f->x[i + 1] - f->x[i], t = (x - f->x[i]) / h, s = 1 - t;
    return s * s * ((1 + 2 * t) * f->y[i] + t * h * f->slope[i]) +
           t * t * ((1 + 2 * s) * f->y[i + 1] - s * h * f->slope[i + 1]);
}

/* Simpson's rule is exact on each cubic piece. */
static double mean_over(const Curve *curve, Fit fit, bool over_psnr, double low, double high)
{
    const Function f = function_of(curve, fit, over_psnr);
    double area = 0;
    for (size_t i = 0; i + 1 < f.count; i++) {
        const double a = fmax(low, f.x[i]), b = fmin(high, f.x[i + 1]);
        if (a < b)
            area += (b - a) / 6 *
                    (value_at(&f, i, a) + 4 * value_at(&f, i, (a + b) / 2) + value_at(&f, i, b));
    }
    free(f.x);
    return area / (high - low);
}

static int compare_points(const void *first, const void *second)
{
    const Point *a = first, *b = second;
    return a->rate != b->rate ? (a->rate > b->rate) - (a->rate < b->rate)
                              : (a->line > b->line) - (a->line < b->line);
}

bool curve_finish(Curve *curve, Fit fit)
{
    const size_t least = fit == FIT_PCHIP ? 2 : 4;
    if (curve->count < least)
        return fail("%s: has %zu points, and this fit needs %zu", curve->name, curve->count, least);
    qsort(curve->points, curve->count, sizeof *curve->points, compare_points);
    for (const Point *p = curve->points + 1; p < curve->points + curve->count; p++)
        if (p->psnr <= p[-1].psnr || log(p->rate) <= log(p[-1].rate))
            return fail("%s: the curve does not rise from line %ld (rate %.10g, %.10g dB) to line "
                        "%ld (rate %.10g, %.10g dB)",
                        curve->name, p[-1].line, p[-1].rate, p[-1].psnr, p->line, p->rate, p->psnr);
    return true;
}

void curve_free(Curve *curve)
{
    free(curve->name);
    free(curve->points);
}

bool bjontegaard(const Curve *anchor, const Curve *test, Fit fit, Delta *delta)
{
    const Point a0 = anchor->points[0], a1 = anchor->points[anchor->count - 1];
    const Point t0 = test->points[0], t1 = test->points[test->count - 1];
    const double low = fmax(a0.psnr, t0.psnr), high = fmin(a1.psnr, t1.psnr);
    if (low >= high)
        return fail("the curves do not overlap: %s runs from %.10g to %.10g dB, and %s from %.10g "
                    "to %.10g dB",
                    anchor->name, a0.psnr, a1.psnr, test->name, t0.psnr, t1.psnr);
    *delta = (Delta){
        .rate = 100 * expm1(mean_over(test, fit, true, low, high) -
                            mean_over(anchor, fit, true, low, high)),
        .psnr = NAN,
        .psnr_low = low,
        .psnr_high = high,
        .overlap = (high - low) / (fmax(a1.psnr, t1.psnr) - fmin(a0.psnr, t0.psnr)),
    };
    const double least = log(fmax(a0.rate, t0.rate)), most = log(fmin(a1.rate, t1.rate));
    if (least < most)
        delta->psnr =
            mean_over(test, fit, false, least, most) - mean_over(anchor, fit, false, least, most);
    return isfinite(delta->rate) ||
           fail("%s and %s: the fit overflows on these points", anchor->name, test->name);
}

void curve_trace(const Curve *curve, Fit fit, int count, Point *trace)
{
    const Function f = function_of(curve, fit, true);
    size_t piece = 0;
    for (int i = 0; i < count; i++) {
        const double psnr = f.x[0] + (f.x[f.count - 1] - f.x[0]) * i / (count - 1);
        while (piece + 2 < f.count && psnr > f.x[piece + 1])
            piece++;
        trace[i] = (Point){exp(value_at(&f, piece, psnr)), psnr, 0, ""};
    }
    free(f.x);
}
