#include "common/level_map.h"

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

static VideoWriter *create(const LevelMap *map, Sources *sources, const char *output,
                           Picture *picture)
{
    const VideoReader *depth = sources->at->depth;
    Shape shape = luma_shape(depth->format.shape);
    shape.height *= map->count(&sources->at->planning.plan->geometry);
    shape.bits = map->bits ? map->bits : shape.bits;
    if (!check_size(shape) && !fail_at("the map of %s", depth->name))
        return NULL;
    *picture = picture_new(shape);
    return clip_create_map(&sources->clip, output, depth, shape);
}

bool level_map_run(const LevelMap *map, Sources *sources, const char *depth, const char *output)
{
    VideoWriter *writer = NULL;
    Picture picture = {0};
    Next next = NEXT_ERROR;
    bool ok = sources_open_one(sources, depth, NULL);
    while (ok && (next = sources_next(sources)) == NEXT_OK &&
           (writer || (writer = create(map, sources, output, &picture)))) {
        Geometry *geometry = &sources->at->planning.plan->geometry;
        ranges_derive(geometry);
        draw(map, geometry, &sources->at->depth->frame, &picture);
        ok = video_write(writer, &picture);
    }
    picture_free(&picture);
    return ok && next == NEXT_END && clip_finish(&sources->clip);
}
