/* Frames that wait their turn, with their pictures in a temporary file. */
#pragma once

#include "encode/cost/scene.h"

typedef struct SceneQueue SceneQueue;

/* It holds the latest `room` frames. The file is in TMPDIR, and has no name. */
SceneQueue *scene_queue_new(int room);
void scene_queue_free(SceneQueue *queue);
bool scene_queue_put(SceneQueue *queue, int frame, const Scene *scene);
bool scene_queue_get(const SceneQueue *queue, int frame, Scene *scene);
