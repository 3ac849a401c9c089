#include "render/general/lighting.h"

Radius radius_of(const Lens *lens)
{
    const float x = (float)(lens->width - 1) / 2, y = (float)(lens->height - 1) / 2;
    return (Radius){{x, y}, lens->panorama ? 0 : 1 / (x * x + y * y + 1)};
}

/* Sums over the points that two sources share: of how much further out the first sees each, of how
 * much brighter in logarithms, and of their products. Dark points count less. */
typedef struct {
    double weight, out, bright, out_out, out_bright;
} Overlap;

static void add_point(Overlap *overlap, float out, float own, float other)
{
    const float bright = within(2 * (own - other) / (own + other + 1e-3F), -0.5F, 0.5F);
    const double weight = lesser(lesser(own, other) / 128, 1);
    *overlap = (Overlap){overlap->weight + weight, overlap->out + weight * out,
                         overlap->bright + weight * bright, overlap->out_out + weight * out * out,
                         overlap->out_bright + weight * out * bright};
}

static Overlap overlap_of(const PreparedSource *own, const PreparedSource *other)
{
    enum { GRID = 32 };
    const Mapping mapping = mapping_of(&own->lens, &own->rays, &other->lens);
    const Radius here = radius_of(&own->lens), there = radius_of(&other->lens);
    const Rays *rays = &own->rays;
    Overlap overlap = {0};
    for (int point = 0; point < GRID * GRID; point++) {
        const int x = (point % GRID * 2 + 1) * own->lens.width / (2 * GRID),
                  y = (point / GRID * 2 + 1) * own->lens.height / (2 * GRID);
        const Spot spot = spot_of(
            &mapping, mapping.panorama,
            turned_ray(&mapping, rays->right[x], rays->ahead[x], rays->down[y], rays->level[y]),
            float_row(own->depth.channels, y)[x]);
        if (!(spot.x >= 0 && spot.y >= 0 && spot.x < 2 * there.middle[0] &&
              spot.y < 2 * there.middle[1]))
            continue;
        const int u = (int)lrintf(spot.x), v = (int)lrintf(spot.y);
        if (fabsf(float_row(other->depth.channels, v)[u] - spot.nearness) < 0.03F * spot.nearness)
            add_point(&overlap,
                      radius_squared(here, (float)x, (float)y) -
                          radius_squared(there, spot.x, spot.y),
                      (float)sample_row(own->planes, y)[x] * own->luma_unit,
                      (float)sample_row(other->planes, v)[u] * own->luma_unit);
    }
    return overlap;
}

/* Least squares, by relaxation. Where the sources share little, nothing is corrected. */
Lighting lighting_find(const PreparedSource *sources, int count)
{
    enum { ROUNDS = 60 };
    Overlap overlaps[MAX_SOURCES][MAX_SOURCES];
    Lighting lighting = {0};
    double *exposures = lighting.exposures;
    for (int a = 0; a < count; a++)
        for (int b = 0; b <= a; b++) {
            const Overlap o = overlaps[a][b] =
                b < a ? overlap_of(&sources[a], &sources[b]) : (Overlap){0};
            overlaps[b][a] = (Overlap){o.weight, -o.out, -o.bright, o.out_out, o.out_bright};
        }
    for (int round = 0; round < ROUNDS; round++) {
        double unexplained = 0, spread = 2;
        for (int a = 0; a < count; a++) {
            double sum = 0, weight = 20;
            for (int b = 0; b < count; b++) {
                const Overlap *o = &overlaps[a][b];
                sum += o->weight * exposures[b] + o->bright - lighting.falloff * o->out;
                weight += o->weight;
                unexplained += o->out_bright - (exposures[a] - exposures[b]) * o->out;
                spread += o->out_out;
            }
            exposures[a] = sum / weight;
        }
        lighting.falloff = fmax(fmin(unexplained / spread, 0), -1);
    }
    return lighting;
}
