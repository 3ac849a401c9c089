#include "encode/cost/pixel_costs.h"

#include "base/picture.h"
#include "encode/cost/kernels.h"

void quads_make(Picture *quads, const Picture *texture)
{
    const Shape shape = texture->shape;
    const int deeper = shape.bits - 8;
    picture_reshape(quads, (Shape){shape.width, shape.height, FLOAT_BITS, CHROMA_400});
    uint16_t *upper, *lower,
        *memory = allocate_rows((uint16_t **[]){&upper, &lower}, 2, shape.width);
    for (int y = 0; y < shape.height; y++) {
        uint32_t *words = (void *)picture_row(quads, 0, y);
        picture_get_padded_row(texture, 0, y, upper, 1);
        picture_get_padded_row(texture, 0, min_int(y + 1, shape.height - 1), lower, 1);
        for (int x = 0; x < shape.width; x++)
            words[x] = (uint32_t)(upper[x] >> deeper | upper[x + 1] >> deeper << 8 |
                                  lower[x] >> deeper << 16) |
                       (uint32_t)(lower[x + 1] >> deeper) << 24;
    }
    free(memory);
}

static void pack_row(PixelCosts *costs, KnotSums sums, int row, float unit)
{
    for (int side = 0; side < 2 * SPANS; side += SPANS) {
        float roots[RUN];
        for (int i = 0; i < RUN; i++)
            roots[i] = ROOT_UNIT * sqrtf(sums[2 * SPANS][i] * unit);
        for (int k = side; k < side + SPANS; k++)
            for (int i = 0; i < RUN; i++) {
                const float root = lesser(ROOT_UNIT * sqrtf(sums[k][i] * unit), UINT16_MAX);
                costs->words[k][row * CTU_SIZE + i] =
                    (uint32_t)(int32_t)roots[i] | (uint32_t)(int32_t)root << 16;
                roots[i] = root;
            }
    }
}

/* A unit's samples and those around it, which repeat the picture's edge. */
typedef struct {
    float luma[CTU_SIZE + 2][CTU_SIZE + 2], levels[CTU_SIZE + 2][CTU_SIZE + 2];
} Surroundings;

static void surround(Surroundings *around, const Scene *scene, int left, int top)
{
    const Picture *depth = &scene->own.depth;
    const Shape shape = depth->shape;
    const uint32_t *quads = (const void *)scene->quads.data;
    const double ratio = (double)scene->range.span / ((1 << shape.bits) - 1);
    for (int y = 0; y < CTU_SIZE + 2; y++)
        for (int x = 0; x < CTU_SIZE + 2; x++) {
            const size_t at = (size_t)clamp_int(top + y - 1, 0, shape.height - 1) * shape.width +
                              clamp_int(left + x - 1, 0, shape.width - 1);
            around->luma[y][x] = (float)(quads[at] & 255);
            around->levels[y][x] = (float)(sample_value(depth, at) * ratio);
        }
}

static void look_around(PixelRun *restrict run, const Surroundings *around, int row)
{
    enum { BORDER = 2 };
    const bool outer = min_int(run->y, run->height - 1 - run->y) < BORDER;
    for (int i = 0; i < RUN; i++) {
        run->rough[i] = run->drop[i] = 0;
        run->border[i] =
            (float)(outer || min_int(run->x + i, run->width - 1 - run->x - i) < BORDER);
    }
    for (int y = row; y < row + 3; y++)
        for (int x = 0; x < 3; x++)
            for (int i = 0; i < RUN; i++) {
                const float step = around->luma[y][i + x] - around->luma[row + 1][i + 1];
                run->rough[i] += step * step;
                run->drop[i] = greater(run->drop[i],
                                       around->levels[row + 1][i + 1] - around->levels[y][i + x]);
            }
}

void pixel_costs_fill(PixelCosts *costs, const Scene *scene, const Rays *rays, int left, int top,
                      int period, Samples original)
{
    _Static_assert((int)RUN == (int)CTU_SIZE, "a run is a row of the unit");
    const Lens *lens = &scene->lens;
    const int highest = scene->range.span;
    /* A quarter of a pixel, unless the last knot would then lie beyond the range. */
    const float unit =
        (float)fmax(fmin(0.25 / scene_pixels_a_level(scene), highest / ((1 << SPANS) - 1.0)), 0.25);
    float nearness[RUN];
    PixelRun run = {.quads = (const void *)scene->quads.data,
                    .width = lens->width,
                    .height = lens->height,
                    .level_step = (float)((lens->nearest - lens->farthest) / highest),
                    .least = lens_least_nearness(lens),
                    .most = (float)lens->nearest,
                    .x = left,
                    .count = min_int(RUN, lens->width - left),
                    .nearness = nearness,
                    /* With more sources, fewer views have holes. */
                    .tearing = 0.5F / (float)(scene->source_count * scene->source_count)};
    Surroundings around;
    surround(&around, scene, left, top);
    Mapping mappings[MOST_TARGET_VIEWS];
    for (int t = 0; t < scene->view_count; t++)
        mappings[t] = mapping_of(lens, rays, &scene->target_views[t].lens);
    for (int k = 0; k < SPANS; k++)
        run.knots[SPANS + k] = -(run.knots[k] = unit * (float)((2 << k) - 1));
    costs->spans_a_level = 1 / unit;
    for (int row = 0; row < min_int(CTU_SIZE, lens->height - top); row++) {
        KnotSums sums = {0};
        run.y = top + row;
        look_around(&run, &around, row);
        for (int i = 0; i < run.count; i++)
            nearness[i] = run.least +
                          run.level_step *
                              (float)(original.at[row * original.stride + i] - scene->range.black);
        for (int t = run.y % period; t < scene->view_count; t += period) {
            run.target_view = &scene->target_views[t];
            run.mapping = mappings[t];
            cost_kernels()->add_pixel_errors(sums, &run);
        }
        pack_row(costs, sums, row, (float)period / (float)scene->view_count);
    }
}
