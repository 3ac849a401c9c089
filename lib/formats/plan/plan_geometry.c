/* A plan's geometry record. */
#include "formats/plan/plan_record.h"

#include <string.h>

#include "base/number.h"
#include "geometry/ranges.h"

static bool read_steps(JsonValue steps, const Geometry *geometry, Target *target)
{
    if (!json_list(steps, level_count(geometry)))
        return false;
    const int top = level_count(geometry) - 1, most = MAX_DISPARITY * geometry->precision;
    int level = -1, shift = 0, trend = 0;
    for (const cJSON *step = steps.item->child; step; step = step->next) {
        int next_level = 0, next_shift = 0;
        if (!cJSON_IsArray(step) || cJSON_GetArraySize(step) != 2)
            return fail("a step after level %d is not [level,shift]", level);
        if (!json_int(json_named(step->child, "steps: level"), level + 1, level < 0 ? 0 : top,
                      &next_level) ||
            !json_int(json_named(step->child->next, "steps: shift"), -most, most, &next_shift))
            return false;
        const int change = level < 0 ? 0 : (next_shift > shift) - (next_shift < shift);
        if (change * trend < 0)
            return fail("the steps turn back at level %d; shifts must only rise or only fall",
                        next_level);
        trend = change ? change : trend;
        for (int v = max_int(level, 0); v < next_level; v++)
            target->shift[v] = (int16_t)shift;
        level = next_level;
        shift = next_shift;
    }
    for (int v = max_int(level, 0); v <= top; v++)
        target->shift[v] = (int16_t)shift;
    return true;
}

static bool read_disparity(const cJSON *object, int top, Disparity *disparity)
{
    if (!json_real(json_required(object, "scale"), &disparity->scale) ||
        !json_real(json_required(object, "bias"), &disparity->bias))
        return false;
    if (disparity->scale * top > 4 * MAX_DISPARITY || disparity->scale * top < -4 * MAX_DISPARITY)
        return fail("\"scale\" %g gives disparities over the limit of %d pixels", disparity->scale,
                    MAX_DISPARITY);
    /* Failing better, 1/Z is taken to run from 0 to 1. */
    disparity->parallax = disparity->scale * top;
    disparity->centre = disparity->bias;
    return json_real(json_optional(object, "parallax"), &disparity->parallax) &&
           json_real(json_optional(object, "centre"), &disparity->centre);
}

static bool read_target(const cJSON *object, Geometry *geometry)
{
    Target *target = geometry_add_target(geometry);
    if (!json_name(json_required(object, "view"), &target->view))
        return fail_at("target %d", geometry->target_count);
    if (geometry_find_target(geometry, target->view) < geometry->target_count - 1)
        return fail("target %s is given twice", target->view);
    if (!read_disparity(object, level_count(geometry) - 1, &target->disparity) ||
        !read_steps(json_required(object, "steps"), geometry, target))
        return fail_at("target %s", target->view);
    target_finish(geometry, target);
    return true;
}

static bool read_targets(JsonValue list, Geometry *geometry)
{
    bool ok = json_list(list, MAX_TARGETS);
    for (const cJSON *target = ok ? list.item->child : NULL; ok && target; target = target->next)
        ok = read_target(target, geometry);
    return ok;
}

static bool read_ranges(const cJSON *record, Geometry *geometry)
{
    const int top = level_count(geometry) - 1;
    const JsonValue list = json_optional(record, "ranges");
    if (!json_list(list, top + 1))
        return false;
    int span[2] = {0, top};
    for (const cJSON *item = list.item ? list.item->child : NULL; item; item = item->next)
        if (!json_span(json_named(item, "ranges"), top, span) ||
            !ranges_append(geometry, span[0], span[1]))
            return false;
    return span[1] == top || fail("the ranges end at level %d, expected %d", span[1], top);
}

bool geometry_from_json(const cJSON *record, bool with_ranges, Geometry *geometry)
{
    const char *format = "";
    int frames[2] = {0, 0};
    *geometry = (Geometry){0};
    if (!json_string(json_required(record, "format"), &format))
        return false;
    if (strcmp(format, PLAN_FORMAT) != 0)
        return fail("the format is \"%.60s\", expected \"" PLAN_FORMAT "\"", format);
    if (!json_span(json_required(record, "frames"), MAX_FRAME, frames) ||
        !json_int(json_required(record, "bits"), MIN_BITS, MAX_BITS, &geometry->bits) ||
        !json_name(json_required(record, "view"), &geometry->view) ||
        !json_int(json_required(record, "precision"), 1, 4, &geometry->precision) ||
        !json_int(json_optional(record, "width"), 1, 1 << 30, &geometry->width) ||
        !json_bool(json_optional(record, "zero_invalid"), &geometry->zero_invalid))
        return false;
    if (geometry->precision == 3)
        return fail("\"precision\" is 3, expected 1, 2 or 4");
    geometry->first = frames[0];
    geometry->last = frames[1];
    return read_targets(json_required(record, "targets"), geometry) &&
           (!with_ranges || read_ranges(record, geometry));
}

static void add_pair(Buffer *buffer, int first, int second)
{
    json_add_comma(buffer);
    buffer_printf(buffer, "[%d,%d]", first, second);
}

static void add_target(Buffer *buffer, const Target *target, int levels)
{
    json_add_comma(buffer);
    buffer_add_char(buffer, '{');
    json_add_text(buffer, "view", target->view);
    json_add_real(buffer, "scale", target->disparity.scale);
    json_add_real(buffer, "bias", target->disparity.bias);
    json_add_real(buffer, "parallax", target->disparity.parallax);
    json_add_real(buffer, "centre", target->disparity.centre);
    buffer_printf(buffer, ",\"steps\":[");
    for (int v = 0; v < levels; v++)
        if (v == 0 || target->shift[v] != target->shift[v - 1])
            add_pair(buffer, v, target->shift[v]);
    buffer_printf(buffer, "]}");
}

void geometry_add_json(Buffer *buffer, const Geometry *geometry)
{
    buffer_printf(buffer, "{\"format\":\"" PLAN_FORMAT "\",\"frames\":[%d,%d],\"bits\":%d",
                  geometry->first, geometry->last, geometry->bits);
    json_add_text(buffer, "view", geometry->view);
    if (geometry->width)
        json_add_real(buffer, "width", geometry->width);
    buffer_printf(buffer, ",\"precision\":%d%s,\"targets\":[", geometry->precision,
                  geometry->zero_invalid ? ",\"zero_invalid\":true" : "");
    for (int t = 0; t < geometry->target_count; t++)
        add_target(buffer, &geometry->targets[t], level_count(geometry));
    buffer_printf(buffer, "]}");
}

void ranges_add_json(Buffer *buffer, const Ranges *ranges)
{
    json_add_key(buffer, "ranges");
    buffer_add_char(buffer, '[');
    for (int k = 0; k < ranges->count; k++)
        add_pair(buffer, ranges->list[k].low, ranges->list[k].high);
    buffer_add_char(buffer, ']');
}
