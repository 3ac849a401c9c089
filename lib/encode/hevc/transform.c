#include "encode/hevc/transform.h"

#include "base/number.h"
#include "encode/hevc/kernels.h"

/* Row k of `basis` is the k-th basis function. */
typedef struct {
    int16_t basis[MAX_TU_AREA], transposed[MAX_TU_AREA];
} Matrix;

enum { SINE = MIN_TU_LOG2 - 1 };

static Matrix matrices[MAX_TU_LOG2 + 1]; /* by the logarithm of the size, and SINE */

/* The standard's integer for 64 * sqrt(2) * cos(angle * pi / 64). */
static int cosine(int angle)
{
    static const int values[33] = {64, 90, 90, 90, 89, 88, 87, 85, 83, 82, 80,
                                   78, 75, 73, 70, 67, 64, 61, 57, 54, 50, 46,
                                   43, 38, 36, 31, 25, 22, 18, 13, 9,  4,  0};
    angle %= 128;
    angle = min_int(angle, 128 - angle);
    return angle > 32 ? -values[64 - angle] : values[angle];
}

__attribute__((constructor)) static void tabulate_matrices(void)
{
    static const int sines[4][4] = {
        {29, 55, 74, 84}, {74, 74, 0, -74}, {84, -29, -74, 55}, {55, -84, 74, -29}};
    for (int m = SINE; m <= MAX_TU_LOG2; m++) {
        const int size = m == SINE ? 4 : 1 << m;
        for (int k = 0; k < size; k++)
            for (int n = 0; n < size; n++)
                matrices[m].basis[k * size + n] = matrices[m].transposed[n * size + k] =
                    (int16_t)(m == SINE ? sines[k][n]
                                        : cosine((2 * n + 1) * k * MAX_TU_SIZE / size));
    }
}

static const Matrix *matrix_of(const Transform *transform)
{
    return &matrices[transform->intra && transform->log2 == MIN_TU_LOG2 ? SINE : transform->log2];
}

static int64_t scale_of(const Transform *transform)
{
    static const int level_scale[] = {40, 45, 51, 57, 64, 72};
    const int qp = transform->qp + 6 * (transform->bits - 8);
    return (int64_t)16 * level_scale[qp % 6] << qp / 6;
}

static int scale_shift(const Transform *transform)
{
    return transform->bits + transform->log2 - 5;
}

float quantiser_step(const Transform *transform)
{
    return (float)scale_of(transform) / (float)(1 << scale_shift(transform));
}

static int16_t scaled_by(int64_t scale, int shift, int coefficient)
{
    const int64_t value = (coefficient * scale + (1 << (shift - 1))) >> shift;
    return (int16_t)(value < INT16_MIN ? INT16_MIN : value > INT16_MAX ? INT16_MAX : value);
}

int skipped_residual(const Transform *transform, int coefficient)
{
    const int shift = 20 - transform->bits - 7;
    return (scaled_by(scale_of(transform), scale_shift(transform), coefficient) +
            (1 << (shift - 1))) >>
           shift;
}

void reconstruct(const Transform *transform, const int16_t *coefficients, Extent extent,
                 const uint16_t *prediction, uint16_t *to)
{
    const HevcKernels *run = hevc_kernels();
    const Matrix *matrix = matrix_of(transform);
    const int size = 1 << transform->log2, shift = scale_shift(transform);
    const int rows = (extent.rows + 1) & ~1, columns = (extent.columns + 3) & ~3;
    const int64_t scale = scale_of(transform);
    int16_t scaled[MAX_TU_AREA], half[MAX_TU_AREA];
    if (transform->skipped) {
        for (int at = 0; at < size * size; at++)
            scaled[at] = (int16_t)skipped_residual(transform, coefficients[at]);
    } else {
        for (int y = 0; y < rows; y++)
            for (int at = y * size; at < y * size + columns; at++)
                scaled[at] = scaled_by(scale, shift, coefficients[at]);
        run->multiply(half, matrix->transposed, scaled, (Product){size, size, rows, columns, 7});
        run->multiply(scaled, half, matrix->basis,
                      (Product){size, size, (extent.columns + 1) & ~1, size, 20 - transform->bits});
    }
    run->add_residual(to, prediction, scaled, transform->bits, size * size);
}

void transform_forward(const Transform *transform, const int16_t *residual, Extent extent,
                       int16_t *to)
{
    const HevcKernels *run = hevc_kernels();
    const Matrix *matrix = matrix_of(transform);
    const int log2 = transform->log2, size = 1 << log2;
    int16_t half[MAX_TU_AREA];
    run->multiply(half, matrix->basis, residual,
                  (Product){size, extent.rows, size, size, log2 + transform->bits - 9});
    run->multiply(to, half, matrix->transposed,
                  (Product){size, extent.rows, size, extent.columns, log2 + 6});
}
