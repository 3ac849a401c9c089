/* COLMAP's cameras.bin and images.bin. Their numbers are little-endian. */
#include <math.h>
#include <string.h>

#include "base/limits.h"
#include "formats/camera/colmap.h"

static bool get(Input *input, void *to, size_t size)
{
    size_t got;
    return input_read(input, to, size, &got) &&
           (got == size || fail("%s: is cut off", input->name));
}

static bool get_reals(Input *input, double *to, int count)
{
    bool ok = get(input, to, count * sizeof *to);
    for (int i = 0; ok && i < count; i++)
        ok = isfinite(to[i]) || fail("%s: is damaged: a number is not finite", input->name);
    return ok;
}

static bool get_count(Input *input, uint64_t *count)
{
    return get(input, count, sizeof *count) &&
           (*count <= MAX_ROWS ||
            fail("%s: is damaged, or over the limit of %d entries", input->name, MAX_ROWS));
}

static bool check_end(Input *input)
{
    return input_fill(input, 1) &&
           (!input_buffered(input) ||
            fail("%s: is damaged: bytes follow its last entry", input->name));
}

static bool read_camera(Input *input, ColmapCamera *camera)
{
    uint32_t head[2]; /* its id and its model */
    uint64_t size[2];
    double values[COLMAP_MOST_PARAMETERS] = {0};
    if (!get(input, head, sizeof head) || !get(input, size, sizeof size))
        return false;
    if (head[1] >= COLMAP_MODELS)
        return fail("%s: camera %u has the model number %u, which is unknown", input->name, head[0],
                    head[1]);
    if (size[0] - 1 >= 1 << 30 || size[1] - 1 >= 1 << 30)
        return fail("%s: is damaged: camera %u has no usable size", input->name, head[0]);
    *camera = (ColmapCamera){.id = head[0], .size = {(int)size[0], (int)size[1]}};
    if (!get_reals(input, values, colmap_models[head[1]].parameters))
        return false;
    colmap_set_model(camera, &colmap_models[head[1]], values);
    return true;
}

bool colmap_binary_cameras(Input *input, ColmapCameras *cameras)
{
    uint64_t count;
    size_t capacity = 0;
    bool ok = get_count(input, &count) && (count || fail("%s: lists no camera", input->name));
    while (ok && cameras->count < count) {
        cameras->list =
            reserve(cameras->list, &capacity, cameras->count + 1, sizeof *cameras->list);
        ok = read_camera(input, &cameras->list[cameras->count++]);
    }
    return ok && check_end(input) && colmap_sort_cameras(cameras, input->name);
}

static bool read_image(Input *input, ColmapImages *images)
{
    enum { POINT_BYTES = 24, LONGEST_NAME = 4096 };
    ColmapImage image = {0};
    uint32_t id, camera;
    uint64_t points;
    int64_t skipped;
    char name[LONGEST_NAME];
    bool ok = get(input, &id, sizeof id) && get_reals(input, image.quaternion, 4) &&
              get_reals(input, image.translation, 3) && get(input, &camera, sizeof camera);
    for (int i = 0; ok && (!i || name[i - 1]); i++)
        ok = i < LONGEST_NAME ? get(input, &name[i], 1)
                              : fail("%s: is damaged: a name has no end", input->name);
    if (!ok || !get(input, &points, sizeof points))
        return false;
    if (points > INT32_MAX || !input_skip(input, (int64_t)points * POINT_BYTES, &skipped) ||
        skipped < (int64_t)points * POINT_BYTES)
        return fail("%s: is cut off or damaged", input->name);
    image.camera = camera;
    return colmap_add_image(images, image, copy_string(name));
}

bool colmap_binary_images(Input *input, ColmapImages *images)
{
    uint64_t count;
    bool ok = get_count(input, &count);
    while (ok && images->count < count)
        ok = read_image(input, images);
    return ok && check_end(input);
}
