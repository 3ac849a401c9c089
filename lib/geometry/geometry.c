#include "geometry/geometry.h"

#include <string.h>

#include "base/number.h"

Target *geometry_add_target(Geometry *geometry)
{
    Target *target = &geometry->targets[geometry->target_count++];
    /* One entry more, because vector code fetches entries in pairs. */
    *target = (Target){.shift = allocate(level_count(geometry) + 1, sizeof *target->shift),
                       .column = allocate(level_count(geometry) + 1, sizeof *target->column)};
    return target;
}

void target_finish(const Geometry *geometry, Target *target)
{
    const int top = level_count(geometry) - 1;
    const int rise = target->shift[top] - target->shift[0];
    target->direction = rise > 0 || (rise == 0 && target->disparity.scale >= 0) ? 1 : -1;
    for (int v = 0; v <= top; v++)
        target->column[v] = (int16_t)column_offset(target->shift[v], geometry->precision);
}

int geometry_find_target(const Geometry *geometry, const char *view)
{
    for (int t = 0; t < geometry->target_count; t++)
        if (compare_views(geometry->targets[t].view, view) == 0)
            return t;
    return -1;
}

void ranges_clear(Ranges *ranges)
{
    free(ranges->list);
    free(ranges->of_level);
    *ranges = (Ranges){0};
}

void geometry_free(Geometry *geometry)
{
    for (int t = 0; t < geometry->target_count; t++) {
        free(geometry->targets[t].view);
        free(geometry->targets[t].shift);
        free(geometry->targets[t].column);
    }
    free(geometry->view);
    ranges_clear(&geometry->ranges);
    *geometry = (Geometry){0};
}

/* Where both have digits, the longer run is the greater, unless one has a 0 in front: v9 comes
 * before v10. */
static int compare_naturally(const char *a, const char *b)
{
    for (;; a++, b++) {
        const size_t first = strspn(a, "0123456789"), second = strspn(b, "0123456789");
        if (first && second && first != second && *a != '0' && *b != '0')
            return first < second ? -1 : 1;
        if (*a != *b || !*a)
            return (unsigned char)*a - (unsigned char)*b;
    }
}

int compare_views(const char *a, const char *b)
{
    double x, y;
    const bool a_number = parse_real(a, &x), b_number = parse_real(b, &y);
    if (a_number && b_number)
        return (x > y) - (x < y);
    return a_number != b_number ? b_number - a_number : compare_naturally(a, b);
}
