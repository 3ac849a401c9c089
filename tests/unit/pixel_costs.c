/* A block's cost for any camera, against the formulas of depthopt-encoder(7) in plain doubles. */
#include "lenses.h"

#include "encode/cost/kernels.h"

static double luma_between(const Picture *texture, double x, double y)
{
    const int width = texture->shape.width, height = texture->shape.height;
    x = fmin(fmax(x, 0), width - 1);
    y = fmin(fmax(y, 0), height - 1);
    double luma = 0;
    for (int i = 0; i < 4; i++) {
        const int u = (int)x + i % 2, v = (int)y + i / 2;
        luma += (1 - fabs(u - x)) * (1 - fabs(v - y)) *
                texture->data[min_int(v, height - 1) * width + min_int(u, width - 1)];
    }
    return luma;
}

typedef struct {
    double inside, luma, weight, ahead, error;
} Landed;

static Landed landed_at(const TargetView *target_view, const double spot[3])
{
    const int width = target_view->lens.width;
    const double x = fmin(fmax(spot[0] + 0.5, 0), width - 0.01),
                 y = fmin(fmax(spot[1] + 0.5, 0), target_view->lens.height - 0.01);
    const size_t at = (size_t)y * width + (size_t)x;
    uint32_t word;
    memcpy(&word, target_view->reference.data + sizeof word * at, sizeof word);
    const double nearness =
        ldexp(1 + (word >> NEARNESS_SHIFT & 1023) / 1024.0, (int)(word >> 24) - 127);
    return (Landed){spot[2] > 0 && fabs(x - spot[0]) + fabs(y - spot[1]) < 1.5, word & 255,
                    MOST_WEIGHT *
                        pow((double)(word >> WEIGHT_SHIFT & WEIGHT_STEPS) / WEIGHT_STEPS, 2),
                    (spot[2] - nearness) / fmax(spot[2], nearness),
                    target_view->errors.data ? sample_value(&target_view->errors, at) : 0};
}

static double hides(double lead)
{
    return lead > 0 ? lead * lead / (1 + lead * lead) : 0;
}

/* Sets how far the farthest neighbour lies behind. */
static double contrast_at(const SourceImage *image, int x, int y, double *drop)
{
    const int width = image->lens.width;
    double squares = 0;
    *drop = 0;
    for (int i = 0; i < 9; i++) {
        const int at = clamp_int(y + i / 3 - 1, 0, image->lens.height - 1) * width +
                       clamp_int(x + i % 3 - 1, 0, width - 1);
        squares += pow(image->texture->data[at] - image->texture->data[y * width + x], 2);
        *drop = fmax(*drop, image->depth->data[y * width + x] - image->depth->data[at]);
    }
    return squares / 6 + 10;
}

static Landed landed_off(const TargetView *target_view, const Lens *lens, int x, int y,
                         double nearness)
{
    double spot[3];
    project_plainly(lens, &target_view->lens, x, y,
                    fmin(fmax(nearness, lens_least_nearness(lens)), lens->nearest), spot);
    return landed_at(target_view, spot);
}

/* At a knot, which is 2^k - 1 times `unit` levels away. */
static double cost_in(const Scene *scene, const TargetView *target_view, const SourceImage *image,
                      int x, int y, double unit, int k)
{
    const double levels = unit * (exp2(k) - 1);
    const Lens *lens = &image->lens;
    const double step = (lens->nearest - lens->farthest) / 255, own = target_view->weight;
    const double nearness =
        lens_least_nearness(lens) + step * image->depth->data[y * lens->width + x];
    double at[3], steps[3][3];
    project_plainly(lens, &target_view->lens, x, y, nearness, at);
    for (int i = 0; i < 3; i++) {
        project_plainly(lens, &target_view->lens, x + (i == 0), y + (i == 1),
                        nearness + 4 * step * (i == 2), steps[i]);
        steps[i][0] =
            remainder(steps[i][0] - at[0], target_view->lens.wraps ? target_view->lens.width : 1e9);
        steps[i][1] -= at[1];
    }
    const double *a = steps[0], *b = steps[1], *move = steps[2], area = a[0] * b[1] - a[1] * b[0];
    const double back = levels * area / (4 * (area * area + 1e-6)),
                 luma = luma_between(image->texture, x, y);
    const double slip = luma_between(image->texture, x + back * (move[1] * b[0] - move[0] * b[1]),
                                     y + back * (move[0] * a[1] - move[1] * a[0])) -
                        luma;
    const double speed = hypot(move[0], move[1]) * target_view->scale / 4,
                 moved = pow(speed * levels, 2);
    const double firm = speed * nearness / (1.5 * step) + 5;
    const Landed from = landed_at(target_view, at),
                 to = landed_off(target_view, lens, x, y, nearness + levels * step);
    const double hidden = hides(-from.ahead * firm),
                 share = from.inside * (1 - hidden) * own / fmax(from.weight, own);
    const double covers = to.inside * hides(to.ahead * firm) * 1.7 * own / (own + 0.02);
    const double lost = fmax(1 - to.inside * (1 - hides(-to.ahead * firm)) - hidden, 0);
    double crossed = 0, drop;
    for (int i = 1; i <= k; i++) {
        const Landed on =
            landed_off(target_view, lens, x, y, nearness + unit * (exp2(i) - 1) * step);
        crossed += on.inside * (on.weight < 0.02) * fabs(unit) * exp2(i - 1) * speed;
    }
    const double exposed = share * contrast_at(image, x, y, &drop), parallax = pow(drop * speed, 2);
    const bool border = x < 2 || y < 2 || x >= lens->width - 2 || y >= lens->height - 2;
    return pow(share * slip + 0.7 * from.error, 2) + share * fmax(0.3 - share, 0) * slip * slip +
           0.5 * exposed * fmin(crossed, 30) / pow(scene->source_count, 2) +
           3 * border * share * exposed * fmin(moved, sqrt(moved)) +
           0.8 * exposed * parallax / (parallax + 5) * moved / (moved + 0.7) +
           moved / (moved + 2) *
               (covers * (pow(to.luma - luma, 2) + 50) + 100 * share * share * lost);
}

static double cost_plainly(const Scene *scene, const SourceImage *image, int x, int y, int error,
                           double unit, int period)
{
    const double place = fmin(abs(error) / unit + 1, (1 << SPANS) - 0.01),
                 near = exp2(floor(log2(place)));
    double roots[2] = {0, 0};
    for (int end = 0; end < 2; end++) {
        for (int t = 0; t < scene->view_count; t++)
            if (t % period == y % period)
                roots[end] += cost_in(scene, &scene->target_views[t], image, x, y,
                                      copysign(unit, error), (int)log2(near) + end);
        roots[end] = sqrt(roots[end] * period / scene->view_count);
    }
    return pow(roots[0] + (roots[1] - roots[0]) * (place / near - 1), 2);
}

static void check_block(const Scene *scene, const SourceImage *image)
{
    static PixelCosts costs;
    static uint16_t original[CTU_AREA], levels[CTU_AREA];
    const int left = CTU_SIZE * pick(0, 1), top = CTU_SIZE * pick(0, 1), most = 1 << pick(0, 7);
    const Patch patch = {levels,         CTU_SIZE,       4 * pick(0, 2), 4 * pick(0, 2),
                         4 * pick(4, 7), 4 * pick(4, 6), pick(1, 2)};
    for (int i = 0; i < CTU_AREA; i++)
        original[i] =
            image->depth
                ->data[min_int(top + i / CTU_SIZE, image->lens.height - 1) * image->lens.width +
                       min_int(left + i % CTU_SIZE, image->lens.width - 1)];
    Rays rays = rays_of(&image->lens);
    const int period = pick(1, 3);
    pixel_costs_fill(&costs, scene, &rays, left, top, period, (Samples){original, CTU_SIZE});
    const Samples own = {original + patch.y * CTU_SIZE + patch.x, CTU_SIZE};
    double expected = 0;
    for (int y = 0; y < patch.height; y += patch.step)
        for (int x = 0; x < patch.width; x++) {
            const int at = y * CTU_SIZE + x;
            levels[at] = (uint16_t)clamp_int(own.at[at] + pick(-most, most), 0, 255);
            expected += cost_plainly(scene, image, left + patch.x + x, top + patch.y + y,
                                     levels[at] - own.at[at], 1 / costs.spans_a_level, period);
        }
    const float found = cost_kernels()->look_up(&costs, &patch, own);
    CHECK(found == cost_plain.look_up(&costs, &patch, own));
    CHECK(fabs(found / (ROOT_UNIT * ROOT_UNIT) - expected) <=
          0.03 * expected + 0.01 * patch.width * patch.height);
    rays_free(&rays);
}

int main(void)
{
    Pool *pool = pool_new(1);
    TargetRenderer *renderer = target_renderer_new(pool);
    while (next_seed(40)) {
        const Shape shape = {pick(100, 130), pick(100, 110), 8, CHROMA_400};
        const int count = pick(1, 3);
        Picture pictures[3][3];
        SourceImage images[3];
        for (int i = 0; i < count; i++) {
            for (int j = 0; j < 3; j++)
                pictures[i][j] = random_picture(shape);
            images[i] = (SourceImage){&pictures[i][0], &pictures[i][1],
                                      random_lens(shape.width, shape.height, 0.03), false,
                                      i && pick(0, 1) ? &pictures[i][2] : NULL};
        }
        Lens targets[MOST_TARGET_VIEWS];
        Scene scene = {0};
        scene_set_anywhere(&scene, &(Goal){.max_error = ANY_ERROR}, 8, renderer, images, count,
                           targets,
                           count > 1 ? targets_among(images, count, targets)
                                     : targets_around(images, 0.03, 3, targets));
        check_block(&scene, images);
        scene_free(&scene);
        for (int i = 0; i < 3 * count; i++)
            picture_free(&pictures[i / 3][i % 3]);
    }
    target_renderer_free(renderer);
    pool_free(pool);
    return 0;
}
