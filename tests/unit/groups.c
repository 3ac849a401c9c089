/* Ranges and groups equal those of a brute-force warp. */
#include "geometry/groups.h"

#include "check.h"

enum { WIDEST = 90 };

static bool shift_alike(const Geometry *geometry, int a, int b)
{
    for (int t = 0; t < geometry->target_count; t++)
        if (geometry->targets[t].shift[a] != geometry->targets[t].shift[b])
            return false;
    return !geometry->zero_invalid || !a == !b;
}

static void check_ranges(const Geometry *geometry)
{
    for (int tries = 0; tries < 20; tries++) {
        const int level = tries ? pick(0, level_count(geometry) - 1) : 0;
        const Range range = range_of(&geometry->ranges, level);
        for (int v = 0; v < level_count(geometry); v++)
            CHECK(range_holds(range, v) == shift_alike(geometry, level, v));
    }
}

/* The pixels that land on a column, by rising level. */
static int pixels_on(const Geometry *geometry, const Target *target, const uint16_t *depth,
                     int width, int column, uint16_t *pixels)
{
    int count = 0;
    for (int x = 0; x < width; x++) {
        if (floor(x - (double)target->shift[depth[x]] / geometry->precision + 0.5) != column ||
            (geometry->zero_invalid && !depth[x]))
            continue;
        int at = count++;
        for (; at && depth[pixels[at - 1]] > depth[x]; at--)
            pixels[at] = pixels[at - 1];
        pixels[at] = (uint16_t)x;
    }
    return count;
}

static int check_groups(const Geometry *geometry, const Target *target)
{
    const int width = pick(1, WIDEST);
    uint16_t depth[WIDEST], pixels[WIDEST];
    random_row(depth, width, geometry->bits);
    GroupList list = {0};
    Occlusion occlusion = occlusion_new(width);
    occlusion_find(&occlusion, geometry, target, depth);
    groups_append(&list, &occlusion, 7);
    GroupSpan groups = groups_all(&list);
    CHECK(groups_find_misfit(groups, geometry, target, depth) < 0);
    int found = 0;
    for (int column = 0; column < width; column++) {
        const int count = pixels_on(geometry, target, depth, width, column, pixels);
        for (int z = 0; z < count; z++)
            CHECK(occlusion_is_visible(&occlusion, pixels[z]) == (z == count - 1));
        if (count < 2)
            continue;
        Group group;
        CHECK(groups_next(&groups, &group));
        CHECK(group.row == 7 && group.column == column && group.size == count);
        CHECK(!memcmp(group.pixels, pixels, count * sizeof *pixels));
        found++;
    }
    CHECK(groups.at == groups.end);
    occlusion_free(&occlusion);
    free(list.words);
    return found;
}

int main(void)
{
    int found = 0;
    while (next_seed(1500)) {
        Geometry geometry = random_geometry(seed % 100 ? pick(8, 10) : 16, pick(1, 3), 30);
        check_ranges(&geometry);
        for (int t = 0; t < geometry.target_count; t++)
            found += check_groups(&geometry, &geometry.targets[t]);
        geometry_free(&geometry);
    }
    CHECK(found > 5000);
    return 0;
}
