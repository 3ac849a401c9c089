/* Rendering for any rig. It prints a checksum of its views, which must not depend on the kernels or
 * the threads. */
#include "lenses.h"

static void check_mapping(void)
{
    const Lens from = random_lens(90, 50, 0.3), to = random_lens(70, 60, 0.3);
    Rays rays = rays_of(&from);
    const Mapping mapping = mapping_of(&from, &rays, &to);
    const int y = pick(0, 49);
    float nearness[RUN];
    for (int i = 0; i < RUN; i++)
        nearness[i] = (float)uniform(0.5, 4);
    Spots spots;
    carry_run(&spots, &mapping, nearness, 7, RUN, y);
    for (int i = 0; i < RUN; i++) {
        double spot[3];
        project_plainly(&from, &to, 7 + i, y, nearness[i], spot);
        CHECK(spot[2] > 0 || spots.nearness[i] < 0);
        if (spot[2] > 0 && spot[2] < 20 && fabs(spot[0]) < 200 && fabs(spot[1]) < 200)
            CHECK(fabs(spots.x[i] - spot[0]) < 0.01 && fabs(spots.y[i] - spot[1]) < 0.01 &&
                  fabs(spots.nearness[i] / spot[2] - 1) < 1e-4);
    }
    rays_free(&rays);
}

static void check_between(void)
{
    const Lens a = random_lens(40, 30, 0.3), b = random_lens(40, 30, 0.3),
               end = lens_between(&a, &b, 1);
    for (int i = 0; i < 9; i++)
        CHECK(fabs(end.rotation[i] - b.rotation[i]) < 1e-6 &&
              close_to(end.position[i % 3], b.position[i % 3]));
}

/* Any rig at all gives a picture, and sources of one colour give that colour. */
static uint32_t render_random_rig(Projector *projector)
{
    static const Chroma chromas[] = {CHROMA_400, CHROMA_420, CHROMA_422, CHROMA_444};
    const int count = pick(1, 4), bits = 8 + 2 * pick(0, 2);
    const Chroma chroma = chromas[pick(0, 3)];
    const bool flat = seed % 3 == 0;
    const double spread = seed % 4 ? 0.05 : 1;
    Picture textures[4], depths[4];
    SourceImage images[4];
    for (int i = 0; i < count; i++) {
        const int width = pick(1, 150), height = pick(1, 70);
        textures[i] = (flat ? picture_new : random_picture)((Shape){width, height, bits, chroma});
        depths[i] = random_picture((Shape){width, height, pick(8, 16), CHROMA_400});
        images[i] = (SourceImage){&textures[i], &depths[i], random_lens(width, height, spread),
                                  !pick(0, 2), NULL};
    }
    const int width = pick(1, 150), height = pick(1, 70);
    const Lens target = random_lens(width, height, spread);
    Picture view = picture_new((Shape){width, height, bits, chroma}),
            blank = picture_new(view.shape);
    Picture holes = picture_new((Shape){width, height, 8, CHROMA_400});
    projector_load(projector, images, count);
    projector_render(projector, &target, &view, &holes);
    CHECK(!flat || !memchr(holes.data, 0, frame_bytes(holes.shape)) || same_picture(&view, &blank));
    uint32_t sum = 0;
    for (size_t i = 0; i < frame_bytes(view.shape); i++)
        sum = sum * 31 + view.data[i];
    for (int i = 0; i < count; i++) {
        picture_free(&textures[i]);
        picture_free(&depths[i]);
    }
    picture_free(&view);
    picture_free(&blank);
    picture_free(&holes);
    return sum;
}

int main(int argc, char **argv)
{
    int threads;
    CHECK(argc == 2 && parse_int(argv[1], &threads));
    Pool *pool = pool_new(threads);
    Projector *projector = projector_new(pool, BEST_VIEWS);
    while (next_seed(300)) {
        check_mapping();
        check_between();
        printf("%u\n", render_random_rig(projector));
    }
    projector_free(projector);
    pool_free(pool);
    return 0;
}
