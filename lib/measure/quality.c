#include "measure/quality.h"

#include <libyuv/compare.h>
#include <math.h>

#include "base/number.h"

enum { SSIM_WINDOW = 8, SSIM_STRIDE = 4 }; /* as libyuv has them */

typedef struct {
    uint64_t squares[3];
    double ssim, ssim_rows;
} Sums;

typedef struct {
    const Picture *pictures[2];
    Sums *bands;
} Job;

static uint64_t squared_error(const Job *job, int plane, int first, int rows)
{
    const Shape shape = job->pictures[0]->shape;
    const int width = plane_width(shape, plane);
    const uint8_t *a = picture_row(job->pictures[0], plane, first);
    const uint8_t *b = picture_row(job->pictures[1], plane, first);
    if (shape.bits == 8)
        return ComputeSumSquareErrorPlane(a, width, b, width, width, rows);
    uint64_t sum = 0; /* libyuv compares only 8-bit planes */
    for (size_t i = 0; i < 2 * (size_t)width * rows; i += 2) {
        const int64_t error = (a[i] | a[i + 1] << 8) - (b[i] | b[i + 1] << 8);
        sum += (uint64_t)(error * error);
    }
    return sum;
}

/* Of deeper samples, the top 8 bits are compared. */
static double ssim_of(const Job *job, int first, int rows)
{
    const Shape shape = job->pictures[0]->shape;
    const size_t count = (size_t)shape.width * rows;
    uint8_t *narrow = shape.bits > 8 ? allocate(2, count) : NULL;
    const uint8_t *planes[2];
    for (size_t side = 0; side < 2; side++) {
        const uint8_t *from = picture_row(job->pictures[side], 0, first);
        for (size_t i = 0; narrow && i < count; i++)
            narrow[side * count + i] = (uint8_t)(wide_sample(from, i) >> (shape.bits - 8));
        planes[side] = narrow ? narrow + side * count : from;
    }
    const double ssim =
        CalcFrameSsim(planes[0], shape.width, planes[1], shape.width, shape.width, rows);
    free(narrow);
    return ssim;
}

static void measure_band(void *context, Band band)
{
    const Job *job = context;
    const Shape shape = job->pictures[0]->shape;
    Sums *sums = &job->bands[band.index];
    for (int plane = 0; plane < plane_count(shape); plane++) {
        const int shift = plane_shift_y(shape, plane), first = band.first >> shift;
        sums->squares[plane] =
            squared_error(job, plane, first, ((band.end + shift) >> shift) - first);
    }
    /* The windows that begin in this band reach into the next. */
    const int starts = min_int(band.end, shape.height - SSIM_WINDOW) - band.first;
    if (starts > 0 && shape.width > SSIM_WINDOW) {
        const int window_rows = (starts + SSIM_STRIDE - 1) / SSIM_STRIDE;
        sums->ssim_rows = window_rows;
        sums->ssim = window_rows * ssim_of(job, band.first, starts + SSIM_WINDOW);
    }
}

Quality quality_of(Pool *pool, const Picture *a, const Picture *b)
{
    const Shape shape = a->shape;
    Job job = {{a, b}, allocate(band_count(shape.height), sizeof(Sums))};
    pool_run(pool, shape.height, measure_band, &job);
    Sums total = {{0}, 0, 0};
    for (const Sums *band = job.bands; band < job.bands + band_count(shape.height); band++) {
        for (int plane = 0; plane < 3; plane++)
            total.squares[plane] += band->squares[plane];
        total.ssim += band->ssim;
        total.ssim_rows += band->ssim_rows;
    }
    free(job.bands);
    Quality quality = {.ssim = total.ssim_rows > 0 ? total.ssim / total.ssim_rows : NAN};
    for (int plane = 0; plane < 3; plane++)
        quality.mse[plane] =
            (double)total.squares[plane] / plane_width(shape, plane) / plane_height(shape, plane);
    return quality;
}

double psnr_of(double mse, int bits)
{
    const double peak = (1 << bits) - 1;
    return mse > 0 ? 10 * log10(peak * peak / mse) : kMaxPsnr;
}

void difference_add(float *squares, const Picture *a, const Picture *b)
{
    const Shape shape = a->shape;
    uint16_t *first, *second, *largest,
        *memory = allocate_rows((uint16_t **[]){&first, &second, &largest}, 3, shape.width);
    for (int y = 0; y < shape.height; y++, squares += shape.width) {
        for (int plane = 0; plane < plane_count(shape); plane++) {
            picture_get_row(a, plane, y >> plane_shift_y(shape, plane), first);
            picture_get_row(b, plane, y >> plane_shift_y(shape, plane), second);
            for (int x = 0, shift = plane_shift_x(shape, plane); x < shape.width; x++)
                largest[x] = (uint16_t)max_int(plane ? largest[x] : 0,
                                               abs(first[x >> shift] - second[x >> shift]));
        }
        for (int x = 0; x < shape.width; x++)
            squares[x] += (float)largest[x] * (float)largest[x] * square_unit(shape.bits);
    }
    free(memory);
}

/* The least difference is already seen against black. */
void difference_draw(Picture *map, float *squares, int frames)
{
    for (size_t i = 0; i < plane_bytes(map->shape, 0); i++) {
        const float grey = fminf(32 + 8 * sqrtf(squares[i] / (float)frames), UINT8_MAX);
        map->data[i] = (uint8_t)(squares[i] > 0 ? grey : 0);
        squares[i] = 0;
    }
}
