#include "encode/scene_queue.h"

#include "base/memory.h"
#include "base/scratch_file.h"

struct SceneQueue {
    ScratchFile file;
    int room;
    size_t bytes;  /* of each scene */
    Scene *scenes; /* without their pictures' data */
};

SceneQueue *scene_queue_new(int room)
{
    ScratchFile file;
    if (!scratch_file_open(&file))
        return NULL;
    SceneQueue *queue = allocate(1, sizeof *queue);
    *queue = (SceneQueue){file, room, 0, allocate(room, sizeof(Scene))};
    return queue;
}

void scene_queue_free(SceneQueue *queue)
{
    scratch_file_close(&queue->file);
    free(queue->scenes);
    free(queue);
}

static size_t bytes_of(const Picture *picture)
{
    return picture->shape.width ? frame_bytes(picture->shape) : 0;
}

static int64_t start_of(const SceneQueue *queue, int frame)
{
    return (int64_t)queue->bytes * (frame % queue->room);
}

bool scene_queue_put(SceneQueue *queue, int frame, const Scene *scene)
{
    Scene *held = &queue->scenes[frame % queue->room];
    *held = *scene;
    size_t bytes = 0;
    for (int i = 0; i < SCENE_PICTURES; i++)
        bytes += bytes_of(scene_picture(held, i));
    queue->bytes = frame ? queue->bytes : bytes;
    int64_t at = start_of(queue, frame);
    bool ok =
        bytes == queue->bytes ||
        fail("frame %d: a target changes its size, which " SETTING("bitrate") " cannot follow",
             frame);
    for (int i = 0; i < SCENE_PICTURES; i++) {
        Picture *picture = scene_picture(held, i);
        ok = ok && scratch_file_write(&queue->file, at, picture->data, bytes_of(picture));
        picture->data = NULL;
        at += (int64_t)bytes_of(picture);
    }
    return ok;
}

bool scene_queue_get(const SceneQueue *queue, int frame, Scene *scene)
{
    scene_free(scene);
    *scene = queue->scenes[frame % queue->room];
    int64_t at = start_of(queue, frame);
    for (int i = 0; i < SCENE_PICTURES; i++) {
        Picture *picture = scene_picture(scene, i);
        if (bytes_of(picture))
            *picture = picture_new(picture->shape);
        if (!scratch_file_read(&queue->file, at, picture->data, bytes_of(picture)))
            return false;
        at += (int64_t)bytes_of(picture);
    }
    return true;
}
