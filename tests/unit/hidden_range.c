/* Covered pixels may all take any of their free levels at once, and no byte of the view changes. */
#include "check.h"

#include "render/rectified/hidden_range.h"
#include "render/rectified/renderer.h"

enum { WIDEST = 120 };

/* Returns how many pixels have got another shift. */
static int move_covered(const Geometry *geometry, const Picture *depth, Picture *moved)
{
    Warp warp = {0};
    warp_set(&warp, geometry, geometry->targets);
    int count = 0;
    for (int y = 0; y < depth->shape.height; y++) {
        uint16_t levels[WIDEST];
        Range ranges[WIDEST];
        picture_get_row(depth, 0, y, levels);
        for (int x = 0; x < depth->shape.width; x++)
            ranges[x] = (Range){0, UINT16_MAX};
        hidden_ranges_of_row(&warp, geometry, levels, depth->shape.width, ranges);
        for (int x = 0; x < depth->shape.width; x++) {
            const int low = ranges[x].low, high = ranges[x].high;
            if (low > high)
                continue;
            CHECK(levels[x] >= low && levels[x] <= high);
            const int level = pick(0, 1) ? pick(low, high) : pick(0, 1) ? low : high;
            count += warp.code[level] != warp.code[levels[x]];
            levels[x] = (uint16_t)level;
        }
        picture_put_row(moved, 0, y, levels);
    }
    warp_free(&warp);
    return count;
}

int main(void)
{
    Pool *pool = pool_new(1);
    int moves = 0;
    while (next_seed(600)) {
        const Shape shape = {pick(1, WIDEST), 6, 8, CHROMA_400};
        Geometry geometry = random_geometry(8, 1, seed % 2 ? 20 : 70);
        Picture pictures[5] = {random_picture(shape), picture_new(shape), picture_new(shape),
                               picture_new(shape)};
        Picture *depths = pictures, *views = pictures + 2, *texture = pictures + 4;
        *texture = random_picture(shape);
        moves += move_covered(&geometry, &depths[0], &depths[1]);
        Renderer *renderer = renderer_new(pool, shape, 1);
        for (int i = 0; i < 2; i++)
            render_frame(renderer,
                         &(SourceView){texture, &depths[i], &geometry, .target = geometry.targets},
                         &views[i], NULL);
        CHECK(same_picture(&views[0], &views[1]));
        renderer_free(renderer);
        for (int i = 0; i < COUNT(pictures); i++)
            picture_free(&pictures[i]);
        geometry_free(&geometry);
    }
    pool_free(pool);
    CHECK(moves > 10000);
    return 0;
}
