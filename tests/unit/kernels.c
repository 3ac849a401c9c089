/* Every vector kernel gives the bytes of its plain version, at awkward widths. */
#include "base/kernels.h"
#include "check.h"
#include "optimise/kernels.h"
#include "optimise/steer/kernels.h"
#include "render/rectified/kernels.h"

enum { WIDEST = 131, SPAN = WIDEST + 2 * ROW_MARGIN };

typedef struct {
    int width, bits, luma_bits;
    Geometry geometry;
    uint16_t *memory, *depth, *other, *luma, *second, *codes, *seen[2], *near[3], *weight;
    uint16_t *gentle; /* codes that move by two neighbouring numbers of columns */
} Inputs;

/* All that one table's kernels wrote. Margins are included, to show a write past a row's end. */
typedef struct {
    uint16_t rows[24][SPAN];
    float floats[2][WIDEST + 8];
    int found[2];
} Outputs;

static void fill(uint16_t *row, int width, int bits)
{
    random_row(row, width, bits);
    for (int x = 0; seed % 7 == 0 && x < width; x++)
        row[x] = (uint16_t)(pick(0, 1) * ((1 << bits) - 1));
    for (int x = 1; seed % 3 == 0 && x < width; x++)
        row[x] = pick(0, 40) ? row[x - 1] : row[x];
    pad_row(row, width, ROW_MARGIN);
}

static void make_inputs(Inputs *in)
{
    static const int widths[] = {1, 3, 7, 8, 9, 15, 16, 17, 31, 32, 33, 63, 65, WIDEST};
    in->width = widths[seed % COUNT(widths)];
    in->bits = seed % 50 ? pick(8, 10) : 16;
    in->luma_bits = pick(0, 1) ? 8 : pick(8, MAX_TEXTURE_BITS);
    in->geometry = random_geometry(in->bits, 2, pick(0, 9) ? 20 : MAX_DISPARITY - 10);
    uint16_t **rows[] = {&in->depth,   &in->other,   &in->luma,    &in->second,
                         &in->codes,   &in->seen[0], &in->seen[1], &in->near[0],
                         &in->near[1], &in->near[2], &in->weight,  &in->gentle};
    in->memory = allocate_rows(rows, COUNT(rows), in->width);
    fill(in->depth, in->width, in->bits);
    fill(in->other, in->width, in->bits);
    fill(in->luma, in->width, in->luma_bits);
    fill(in->second, in->width, in->luma_bits);
    for (int i = 0; i < 3; i++)
        fill(in->near[i], in->width, 13);
    for (int x = 0; x < in->width; x++) {
        in->weight[x] = (uint16_t)pick(0, FULL_WEIGHT);
        in->gentle[x] = (uint16_t)pick(1, 5);
    }
}

static uint16_t *row_of(Outputs *out, int index)
{
    return out->rows[index] + ROW_MARGIN;
}

static void run_general(bool plain, const Inputs *in, Outputs *out)
{
    const int width = in->width;
    const Target *target = in->geometry.targets;
    const RowKernels *shared = plain ? &row_plain : row_kernels();
    const RowKernels *geometry = plain ? &row_plain : row_kernels();
    const OptimiseKernels *run = plain ? &optimise_plain : optimise_kernels();
    shared->look_up(row_of(out, 0), in->depth, in->geometry.ranges.of_level, width);
    shared->to_bytes((uint8_t *)row_of(out, 19), in->depth, width);
    geometry->land((int16_t *)row_of(out, 1), in->depth, target->column, in->geometry.zero_invalid,
                   width);
    run->stakes(out->floats[0], in->depth, in->other, in->luma, 0.37F, 0.0625F, width);
    out->found[0] = run->first_above(out->floats[0], out->floats[0][seed % width], width);
}

static void run_render(const RenderKernels *run, const Inputs *in, Outputs *out)
{
    const int width = in->width;
    out->found[1] = run->first_zero(in->depth, width);
    uint8_t bytes[WIDEST];
    for (int x = 0; x < width; x++)
        bytes[x] = (uint8_t)(in->depth[x] >> (in->bits - 8));
    run->halve(row_of(out, 18), in->depth, (width + 1) / 2);
    run->mix(row_of(out, 2), in->luma, in->second, in->weight, width);
    Warp warps[2] = {{0}, {0}};
    Disparity disparities[2];
    for (int i = 0; i < 2; i++) {
        warp_set(&warps[i], &in->geometry, &in->geometry.targets[i]);
        disparities[i] = in->geometry.targets[i].disparity;
        row_plain.look_up(in->codes, i ? in->other : in->depth, warps[i].code, width);
        run->look_up_bytes(row_of(out, 16 + i), bytes, warps[i].code, width);
        run->grow_objects(row_of(out, 5 + i), in->codes, in->luma, in->luma_bits, width);
        run->warp_codes(&warps[i], in->codes, width, in->seen[i]);
        pad_row(in->seen[i], width, ROW_MARGIN);
        memcpy(row_of(out, 7 + i), in->seen[i], width * sizeof(uint16_t));
        const TextureRows texture = {
            1 + seed / 16 % 2, {in->luma, in->second}, {row_of(out, 9 + i), row_of(out, 20 + i)}};
        run->resample(texture, in->codes, (i + 1) * warps[i].direction, (i + 1) * warps[i].origin,
                      (1 << in->luma_bits) - 1, width);
    }
    const Blend blend = blend_of(warps, disparities, 2);
    run->blend_weights(&blend, in->seen[0], in->seen[1], width, row_of(out, 11), row_of(out, 12));
    const ShownRow rows[] = {
        {in->second, in->near[0]}, {in->luma, in->near[1]}, {in->second, in->near[2]}};
    run->soften_edges(row_of(out, 13), rows, 300, width);
    warp_free(&warps[0]);
    warp_free(&warps[1]);
}

/* Over the seeds, blocks leave the row at every column of both ends. */
static void run_gentle_warp(const RenderKernels *run, const Inputs *in, Outputs *out)
{
    for (int i = 0; i < 2; i++) {
        const Warp warp = {.direction = 2 * i - 1, .origin = seed % 401 - 200};
        run->warp_codes(&warp, in->gentle, in->width, in->seen[i]);
        memcpy(row_of(out, 22 + i), in->seen[i], in->width * sizeof(uint16_t));
    }
}

static void run_steer(const SteerKernels *run, const Inputs *in, Outputs *out)
{
    const int width = in->width;
    const uint16_t *const rows[] = {in->depth, in->other, in->luma};
    run->filter4(row_of(out, 3), in->luma, (int16_t[]){-4, 54, 16, -2}, (1 << in->luma_bits) - 1,
                 width);
    run->weigh(row_of(out, 4), rows, (uint16_t[]){9000, 50000, 6536}, 3, width);
    FineRow texture = fine_row_new(width, in->luma_bits);
    Occlusion occlusion = occlusion_new(width);
    ViewRow views[2];
    fine_row_set(&texture, in->luma, in->luma_bits);
    for (int t = 0; t < 2; t++) {
        views[t] = view_row_new(width);
        view_row_set(&views[t], &in->geometry, &in->geometry.targets[t], in->depth, &texture,
                     seed % 5, &occlusion);
    }
    const CostRow cost = {views, 1 + seed % 2, &texture, in->depth};
    const SteerStep step = {ldexpf(1, seed % 9 + 10 - 2 * in->bits), 0.3F, in->bits,
                            in->geometry.zero_invalid};
    uint16_t smooth[WIDEST], *state = row_of(out, 14);
    for (int x = 0; x < width; x++) {
        smooth[x] = (uint16_t)(in->other[x] << (16 - in->bits));
        state[x] = (uint16_t)(STATE_ZERO - 900 + in->near[0][x] * (seed % 4 ? 1 : 8));
    }
    run->cost_pixels(&cost, in->other, out->floats[1], 0, width);
    run->steer_pixels(&cost, &step, in->other, smooth, state, row_of(out, 15), 0, width);
    view_row_free(&views[0]);
    view_row_free(&views[1]);
    occlusion_free(&occlusion);
    free(texture.luma);
}

int main(void)
{
    puts(row_kernels() == &row_plain ? "plain" : "vector");
    while (next_seed(4000)) {
        static Outputs outputs[2];
        Inputs in;
        make_inputs(&in);
        memset(outputs, 0, sizeof outputs);
        for (int i = 0; i < 2; i++) {
            run_general(!i, &in, &outputs[i]);
            run_render(i ? render_kernels() : &render_plain, &in, &outputs[i]);
            run_gentle_warp(i ? render_kernels() : &render_plain, &in, &outputs[i]);
            run_steer(i ? steer_kernels() : &steer_plain, &in, &outputs[i]);
        }
        CHECK(!memcmp(outputs[0].rows, outputs[1].rows, sizeof outputs->rows));
        CHECK(!memcmp(outputs[0].found, outputs[1].found, sizeof outputs->found));
        for (int x = 0; x < COUNT(outputs->floats[0]); x++)
            CHECK(outputs[0].floats[0][x] == outputs[1].floats[0][x] &&
                  outputs[0].floats[1][x] == outputs[1].floats[1][x]);
        geometry_free(&in.geometry);
        free(in.memory);
    }
    return 0;
}
