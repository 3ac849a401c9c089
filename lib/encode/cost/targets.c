/* Where the views will be, if nobody says. */
#include "encode/cost/target_view.h"

#include "base/limits.h"
#include "base/number.h"

static const double farthest_move = 0.6; /* as a part of the usual distance of what a source sees */

/* The mean nearness of a grid of its pixels. */
static double usual_nearness(const Shot *shot)
{
    enum { GRID = 16 };
    const Shape shape = shot->depth->shape;
    double sum = 0, count = 1e-9;
    for (int i = 0; i < GRID * GRID; i++) {
        const size_t x = (size_t)(i % GRID * 2 + 1) * shape.width / 2 / GRID,
                     y = (size_t)(i / GRID * 2 + 1) * shape.height / 2 / GRID;
        const double level = sample_value(shot->depth, y * shape.width + x);
        sum += level;
        count += level > 0 || !shot->zero_invalid;
    }
    const double part = fmax(sum / count / ((1 << shape.bits) - 1), 1e-3);
    return shot->lens.farthest + part * (shot->lens.nearest - shot->lens.farthest);
}

/* The lens moves this way in the world's axes, but not into the scene. It turns back to what the
 * source sees. */
static Lens lens_off(const Shot *shot, double nearness, const double way[3])
{
    const double length = sqrt(way[0] * way[0] + way[1] * way[1] + way[2] * way[2]);
    const double part = fmin(1, farthest_move / (length * nearness + 1e-30));
    Lens lens = shot->lens;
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

int targets_around(const Shot *shot, double distance, int count, Lens *targets)
{
    /* Right, down and forward. Uneven places leave the search less to exploit. */
    static const double ways[MOST_OUTLOOKS][3] = {{0.3, -0.75, 0.2}, {-0.45, 0.55, -0.3},
                                                  {0.75, 0.4, 0.35}, {-0.7, -0.35, 0.5},
                                                  {0.4, -0.1, -0.1}, {-0.1, 0.3, 0.8}};
    const double nearness = usual_nearness(shot);
    for (int t = 0; t < count; t++) {
        const Lens moved = lens_moved(&shot->lens, ways[t]);
        double way[3];
        for (int i = 0; i < 3; i++)
            way[i] = distance * (moved.position[i] - shot->lens.position[i]);
        targets[t] = lens_off(shot, nearness, way);
    }
    return count;
}

/* Halfway between cameras that face each other lies the scene itself, so the way to a distant
 * neighbour is only begun. */
static Lens lens_towards(const Shot *shot, double nearness, const Lens *other)
{
    double way[3];
    for (int i = 0; i < 3; i++)
        way[i] = (other->position[i] - shot->lens.position[i]) / 2;
    return lens_distance(&shot->lens, other) / 2 * nearness < farthest_move
               ? lens_between(&shot->lens, other, 0.5)
               : lens_off(shot, nearness, way);
}

int targets_among(const Shot *shots, int count, Lens *targets)
{
    enum { NEIGHBOURS = MOST_OUTLOOKS / 2 };
    const double nearness = usual_nearness(shots);
    bool taken[MAX_SOURCES] = {true};
    int made = 0;
    for (; made < min_int(count - 1, NEIGHBOURS); made++) {
        int next = 0;
        for (int i = 1; i < count; i++)
            if (!taken[i] && (!next || lens_distance(&shots[i].lens, &shots->lens) <
                                           lens_distance(&shots[next].lens, &shots->lens)))
                next = i;
        taken[next] = true;
        targets[made] = lens_towards(shots, nearness, &shots[next].lens);
    }
    if (made == 1) { /* the spare targets lie before and beyond the only one */
        targets[made++] = lens_between(&shots->lens, targets, 0.55);
        targets[made++] = lens_between(&shots->lens, targets, 1.4);
    }
    return made + targets_around(shots, 0.9 * lens_distance(targets, &shots->lens),
                                 MOST_OUTLOOKS - NEIGHBOURS, targets + made);
}
