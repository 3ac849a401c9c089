#include "geometry/ranges.h"

#include "base/number.h"

static bool step_before(const Geometry *geometry, int level)
{
    for (int t = 0; t < geometry->target_count; t++)
        if (geometry->targets[t].shift[level] != geometry->targets[t].shift[level - 1])
            return true;
    return !level_is_valid(geometry, level - 1);
}

static void append(Geometry *geometry, int low, int high)
{
    Ranges *ranges = &geometry->ranges;
    if (!ranges->count) {
        ranges->list = allocate(level_count(geometry), sizeof *ranges->list);
        ranges->of_level = allocate(level_count(geometry) + 1, sizeof *ranges->of_level);
    }
    for (int v = low; v <= high; v++)
        ranges->of_level[v] = (uint16_t)ranges->count;
    ranges->list[ranges->count++] = (Range){(uint16_t)low, (uint16_t)high};
}

void ranges_derive(Geometry *geometry)
{
    if (geometry->ranges.count)
        return;
    for (int low = 0, v = 1; v <= level_count(geometry); v++)
        if (v == level_count(geometry) || step_before(geometry, v)) {
            append(geometry, low, v - 1);
            low = v;
        }
}

bool ranges_append(Geometry *geometry, int low, int high)
{
    const Ranges *ranges = &geometry->ranges;
    const int expected = ranges->count ? ranges->list[ranges->count - 1].high + 1 : 0;
    if (low != expected)
        return fail("range [%d,%d] begins at level %d, expected %d", low, high, low, expected);
    for (int v = low + 1; v <= high; v++)
        if (step_before(geometry, v))
            return fail("range [%d,%d] crosses the step at level %d; run drange again", low, high,
                        v);
    append(geometry, low, high);
    return true;
}

Range range_shifted(const Geometry *geometry, int level, int error)
{
    const Range own = range_of(&geometry->ranges, level);
    const int top = level_count(geometry) - 1;
    return (Range){(uint16_t)clamp_int(own.low + error, 0, top),
                   (uint16_t)clamp_int(own.high + error, 0, top)};
}
