#include "common/level_map.h"

#include "common/command.h"
#include "geometry/ranges.h"

static void draw(const LevelMap *map, const Geometry *geometry, const Picture *depth,
                 Picture *picture)
{
    const Shape shape = depth->shape;
    uint16_t *row = allocate(shape.width, sizeof *row);
    for (int y = 0; y < picture->shape.height; y++) {
        picture_get_row(depth, 0, y % shape.height, row);
        for (int x = 0; x < shape.width; x++)
            row[x] = (uint16_t)map->value(geometry, y / shape.height, row[x]);
        picture_put_row(picture, 0, y, row);
    }
    free(row);
}

static bool create(Clip *clip, const LevelMap *map, const Geometry *geometry,
                   const VideoReader *depth, Picture *picture, VideoWriter **writer)
{
    Shape shape = luma_shape(depth->format.shape);
    shape.height *= map->count(geometry);
    shape.bits = map->bits ? map->bits : shape.bits;
    if (!check_size(shape))
        return fail_at("the map of %s", depth->name);
    *picture = picture_new(shape);
    *writer = clip_create_map(clip, output_path, depth, shape);
    return *writer;
}

bool level_map_run(const LevelMap *map, const char *depth_path)
{
    Planning planning = {0};
    Clip clip = {0};
    VideoReader *depth = NULL;
    VideoWriter *writer = NULL;
    Picture picture = {0};
    Next next = NEXT_ERROR;
    bool ok = planning_open_with_depth(&planning, &clip, depth_path, &depth, NULL, NULL);
    while (ok && (next = clip_next(&clip)) == NEXT_OK) {
        Geometry *geometry = &planning.plan->geometry;
        ok = planning_seek(&planning, &clip, depth) &&
             (writer || create(&clip, map, geometry, depth, &picture, &writer));
        if (ok) {
            ranges_derive(geometry);
            draw(map, geometry, &depth->frame, &picture);
            ok = video_write(writer, &picture);
        }
    }
    ok = ok && next == NEXT_END && plan_drain(planning.plan) && clip_finish(&clip);
    picture_free(&picture);
    planning_close(&planning);
    clip_close(&clip);
    return ok;
}
