/* Where the views will be, if nobody says. */
#include "encode/cost/target_view.h"

#include "base/limits.h"
#include "base/number.h"

static const double farthest_move = 0.6; /* as a part of the usual distance of what a source sees */

/* The mean nearness of a grid of its pixels. */
static double usual_nearness(const SourceImage *image)
{
    enum { GRID = 16 };
    const Shape shape = image->depth->shape;
    double sum = 0, count = 1e-9;
    for (int i = 0; i < GRID * GRID; i++) {
        const size_t x = (size_t)(i % GRID * 2 + 1) * shape.width / 2 / GRID,
                     y = (size_t)(i / GRID * 2 + 1) * shape.height / 2 / GRID;
        const double level = sample_value(image->depth, y * shape.width + x);
        sum += level;
        count += level > 0 || !image->zero_invalid;
    }
    const double part = fmax(sum / count / ((1 << shape.bits) - 1), 1e-3);
    return image->lens.farthest + part * (image->lens.nearest - image->lens.farthest);
}

/* The lens moves this way in the world's axes, but not into the scene. It turns back to what the
 * source sees. */
static Lens lens_off(const SourceImage *image, double nearness, const double way[3])
{
    const double length = sqrt(way[0] * way[0] + way[1] * way[1] + way[2] * way[2]);
    const double part = fmin(1, farthest_move / (length * nearness + 1e-30));
    Lens lens = image->lens;
    double ray[3], back[3];
    lens_ray(&lens, (lens.width - 1) / 2.0, (lens.height - 1) / 2.0, ray);
    for (int i = 0; i < 3; i++) {
        lens.position[i] += part * way[i];
        back[i] = ray[i] - part * way[i] * nearness;
    }
    if (!lens.panorama)
        lens_turn(&lens, ray, back);
    return lens;
}

int targets_around(const SourceImage *image, double distance, int count, Lens *targets)
{
    /* Right, down and forward. Uneven places leave the search less to exploit. */
    static const double ways[MOST_TARGET_VIEWS][3] = {{0.3, -0.75, 0.2}, {-0.45, 0.55, -0.3},
                                                      {0.75, 0.4, 0.35}, {-0.7, -0.35, 0.5},
                                                      {0.4, -0.1, -0.1}, {-0.1, 0.3, 0.8}};
    const double nearness = usual_nearness(image);
    for (int t = 0; t < count; t++) {
        const Lens moved = lens_moved(&image->lens, ways[t]);
        double way[3];
        for (int i = 0; i < 3; i++)
            way[i] = distance * (moved.position[i] - image->lens.position[i]);
        targets[t] = lens_off(image, nearness, way);
    }
    return count;
}

/* Halfway between cameras that face each other lies the scene itself, so the way to a distant
 * neighbour is only begun. */
static Lens lens_towards(const SourceImage *image, double nearness, const Lens *other)
{
    double way[3];
    for (int i = 0; i < 3; i++)
        way[i] = (other->position[i] - image->lens.position[i]) / 2;
    return lens_distance(&image->lens, other) / 2 * nearness < farthest_move
               ? lens_between(&image->lens, other, 0.5)
               : lens_off(image, nearness, way);
}

int targets_among(const SourceImage *images, int count, Lens *targets)
{
    enum { NEIGHBOURS = MOST_TARGET_VIEWS / 2 };
    const double nearness = usual_nearness(images);
    bool taken[MAX_SOURCES] = {true};
    int made = 0;
    for (; made < min_int(count - 1, NEIGHBOURS); made++) {
        int next = 0;
        for (int i = 1; i < count; i++)
            if (!taken[i] && (!next || lens_distance(&images[i].lens, &images->lens) <
                                           lens_distance(&images[next].lens, &images->lens)))
                next = i;
        taken[next] = true;
        targets[made] = lens_towards(images, nearness, &images[next].lens);
    }
    if (made == 1) { /* the spare targets lie before and beyond the only one */
        targets[made++] = lens_between(&images->lens, targets, 0.55);
        targets[made++] = lens_between(&images->lens, targets, 1.4);
    }
    return made + targets_around(images, 0.9 * lens_distance(targets, &images->lens),
                                 MOST_TARGET_VIEWS - NEIGHBOURS, targets + made);
}
