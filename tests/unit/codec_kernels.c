/* The encoder's vector kernels give the bytes of the plain ones. The walk has a test of its own,
 * which runs with either. */
#include "base/kernels.h"
#include "check.h"
#include "encode/cost/kernels.h"
#include "encode/hevc/kernels.h"
#include "encode/hevc/sequence.h"

enum { STRIDE = CTU_SIZE + 8, AREA = STRIDE * STRIDE };

typedef struct {
    int bits, width, height, size, offset;
    uint16_t samples[2][AREA];
    int16_t signed_values[2][AREA];
    float weights[AREA];
} Inputs;

typedef struct {
    uint16_t blocks[6][AREA];
    uint32_t phases[STRIDE];
    int distance;
    float position_errors;
} Outputs;

/* The pictures take every value, the extremes most of all. */
static void make_inputs(Inputs *in)
{
    in->bits = 8 + 2 * pick(0, 2);
    in->width = 4 * pick(1, 16);
    in->height = 4 * pick(1, 16);
    in->size = 4 << pick(0, 3);
    const int top = (1 << in->bits) - 1, most = seed % 2 ? INT16_MAX : 300;
    in->offset = pick(-top, top);
    for (int i = 0; i < AREA; i++) {
        in->weights[i] = (float)uniform(0, 3);
        for (int k = 0; k < 2; k++) {
            in->samples[k][i] = (uint16_t)clamp_int(pick(-top, 2 * top), 0, top);
            in->signed_values[k][i] = (int16_t)pick(-most, most);
        }
    }
}

static void run_hevc(const HevcKernels *run, const Inputs *in, Outputs *out)
{
    static const int16_t taps[LUMA_TAPS] = {-1, 4, -11, 40, 40, -11, 4, -1};
    const int size = in->size, step = seed % 2 ? 1 : STRIDE;
    run->angular(out->blocks[0], in->samples[0] + MAX_TU_SIZE, size, seed % 65 - 32, seed % 3);
    run->filter((int16_t *)out->blocks[1], (const int16_t *)in->samples[0], STRIDE,
                (Filter){taps, step, in->bits - 8, PRECISE_ZERO}, in->width, in->height);
    run->average(out->blocks[2], STRIDE, in->signed_values[0], in->signed_values[1], in->bits,
                 in->width, in->height);
    int16_t matrix[MAX_TU_AREA];
    for (int i = 0; i < MAX_TU_AREA; i++)
        matrix[i] = (int16_t)(in->signed_values[1][i] % 91);
    const Product product = {size, 2 + 2 * (seed % (size / 2)), 2 + 2 * (seed / 3 % (size / 2)),
                             4 + 4 * (seed / 5 % (size / 4)), 1 + seed % 12};
    run->multiply((int16_t *)out->blocks[3], matrix, in->signed_values[0], product);
    run->multiply((int16_t *)out->blocks[4], in->signed_values[0], matrix, product);
    run->add_residual(out->blocks[5], in->samples[0], in->signed_values[0], in->bits, size * size);
}

static void run_encode(const RowKernels *run, const Inputs *in, Outputs *out)
{
    out->distance = run->distance(in->samples[0], STRIDE, in->samples[1], CTU_SIZE, in->offset,
                                  in->width, in->height);
}

static void run_cost(const CostKernels *run, const Inputs *in, Outputs *out)
{
    out->position_errors = run->position_errors(
        &(PositionErrors){in->samples[0], in->samples[0] + seed % 2, in->weights, STRIDE,
                          1 + abs(in->offset), seed % 3},
        &(Patch){in->samples[1], CTU_SIZE, 0, 0, in->width, in->height, 1 + seed % 4});
    uint16_t luma[STRIDE];
    for (int x = 0; x < STRIDE; x++)
        luma[x] = in->samples[0][x] >> (in->bits - 8);
    run->interpolate(out->phases + 1, luma + 4, in->width);
}

int main(void)
{
    while (next_seed(600)) {
        static Inputs in;
        static Outputs outputs[2];
        make_inputs(&in);
        memset(outputs, 0, sizeof outputs);
        for (int i = 0; i < 2; i++) {
            run_hevc(i ? hevc_kernels() : &hevc_plain, &in, &outputs[i]);
            run_cost(i ? cost_kernels() : &cost_plain, &in, &outputs[i]);
            run_encode(i ? row_kernels() : &row_plain, &in, &outputs[i]);
        }
        CHECK(!memcmp(outputs[0].blocks, outputs[1].blocks, sizeof outputs->blocks));
        CHECK(!memcmp(outputs[0].phases, outputs[1].phases, sizeof outputs->phases));
        CHECK(outputs[0].distance == outputs[1].distance &&
              outputs[0].position_errors == outputs[1].position_errors);
    }
    return 0;
}
