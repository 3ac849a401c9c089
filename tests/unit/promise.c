/* The promise: for every method and target, the view from optimised depth has the bytes of the
 * view from the initial depth. */
#include "check.h"
#include "optimise/optimiser.h"
#include "render/rectified/renderer.h"

typedef struct {
    Geometry geometry;
    Picture texture, initial, optimised;
} Source;

static Source random_source(Pool *pool, Shape texture, int targets)
{
    const Shape shape = {texture.width, texture.height, seed % 25 ? pick(8, 10) : 16, CHROMA_400};
    Source source = {random_geometry(shape.bits, targets, 24), random_picture(texture),
                     random_picture(shape), picture_new(shape)};
    Picture original = random_picture(shape), previous = random_picture(shape);
    const Method method = (Method)pick(METHOD_DNOSE, METHOD_ODC);
    const OptimiserSettings settings = {
        method, pow(10, uniform(-3, 3)), pick(0, 1) ? NAN : uniform(0.1, 9),
        method == METHOD_DNOSE || pick(0, 9) ? NAN : uniform(0, 3), pick(0, 1)};
    const FrameGroups *const none[MAX_TARGETS] = {NULL};
    const OptimiserFrame frame = {&source.geometry,
                                  none,
                                  pick(0, 1) ? &original : &source.initial,
                                  &source.initial,
                                  pick(0, 1) ? &source.texture : NULL,
                                  pick(0, 1) ? &previous : NULL};
    Optimiser *optimiser = optimiser_new(pool, shape, settings);
    optimise_frame(optimiser, &frame, &source.optimised);
    optimiser_free(optimiser);
    picture_free(&original);
    picture_free(&previous);
    return source;
}

static void check_target(Pool *pool, const Source *sources, int count, int t)
{
    const Shape shape = sources[0].texture.shape;
    Picture views[2], holes[2];
    for (int optimised = 0; optimised < 2; optimised++) {
        SourceView inputs[2];
        for (int i = 0; i < count; i++)
            inputs[i] = (SourceView){
                &sources[i].texture, optimised ? &sources[i].optimised : &sources[i].initial,
                &sources[i].geometry, .target = &sources[i].geometry.targets[t]};
        views[optimised] = picture_new(shape);
        holes[optimised] = picture_new((Shape){shape.width, shape.height, 8, CHROMA_400});
        Renderer *renderer = renderer_new(pool, shape, count);
        render_frame(renderer, inputs, &views[optimised], &holes[optimised]);
        renderer_free(renderer);
    }
    CHECK(same_picture(&views[0], &views[1]) && same_picture(&holes[0], &holes[1]));
    for (int i = 0; i < 2; i++) {
        picture_free(&views[i]);
        picture_free(&holes[i]);
    }
}

int main(void)
{
    static const Chroma chromas[] = {CHROMA_400, CHROMA_420, CHROMA_422, CHROMA_444};
    Pool *pool = pool_new(2);
    int changed = 0;
    while (next_seed(400)) {
        const Shape shape = {pick(1, 70), pick(1, 40), pick(0, 1) ? 8 : 10, chromas[pick(0, 3)]};
        const int count = pick(1, 2), targets = pick(1, 3);
        Source sources[2] = {0};
        for (int i = 0; i < count; i++)
            sources[i] = random_source(pool, shape, targets);
        for (int t = 0; t < targets; t++)
            check_target(pool, sources, count, t);
        changed += !same_picture(&sources[0].initial, &sources[0].optimised);
        for (int i = 0; i < count; i++) {
            geometry_free(&sources[i].geometry);
            picture_free(&sources[i].texture);
            picture_free(&sources[i].initial);
            picture_free(&sources[i].optimised);
        }
    }
    CHECK(changed > 300); /* an optimiser that did nothing would keep the promise too */
    pool_free(pool);
    return 0;
}
