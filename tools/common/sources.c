#include "common/sources.h"

#include <string.h>

#include "base/number.h"
#include "geometry/orbit.h"

static const char mark[] = "{view}";
static const char *listed;

const Option source_list_options[] = {
    {"--sources", "LIST", "source views of any rig; {view} in a file's name stands for each",
     .text = &listed},
    {0},
};

bool sources_are_listed(void)
{
    return listed;
}

char *name_for_view(const char *name, const char *view)
{
    Buffer filled = {0};
    if (!name)
        return NULL;
    for (const char *at; (at = strstr(name, mark)); name = at + strlen(mark))
        buffer_printf(&filled, "%.*s%s", (int)(at - name), name, view);
    buffer_printf(&filled, "%s", name);
    return filled.text;
}

bool check_view_mark(const SourceList *list, const char *name, const char *what)
{
    return list->count < 2 || !name || strstr(name, mark) ||
           fail_usage("%s is \"%.200s\", expected a name with {view} in it, since there are %d "
                      "sources",
                      what, name, list->count);
}

void source_list_add(SourceList *list, const char *view, const char *texture, const char *depth)
{
    list->names[list->count++] =
        (SourceNames){copy_string(view), texture ? name_for_view(texture, view) : NULL,
                      name_for_view(depth, view)};
}

bool source_list_read(SourceList *list, const char *texture, const char *depth)
{
    const char *views[MAX_TARGETS];
    char *copy = copy_string(listed);
    int count = 0;
    bool ok = (geometry_flags.cameras || fail_usage("--sources needs --cameras")) &&
              split_views(copy, "--sources", views, &count) &&
              (count <= MAX_SOURCES ||
               fail_usage("--sources has more than the limit of %d views", MAX_SOURCES));
    for (int i = 0; ok && i < count; i++)
        source_list_add(list, views[i], texture, depth);
    /* Some are opened only after the outputs of others have been written. */
    for (const SourceNames *names = list->names; names < list->names + list->count; names++) {
        protect_video(names->depth);
        if (names->texture)
            protect_video(names->texture);
    }
    free(copy);
    return ok && check_view_mark(list, texture, "the texture") &&
           check_view_mark(list, depth, "the depth");
}

bool source_list_near(SourceList *near, const SourceList *list, int own, const Rig *rig)
{
    enum { NEAREST = 6 };
    near->in_one = list->in_one;
    View views[MAX_SOURCES];
    double squares[MAX_SOURCES] = {0};
    for (int i = 0; i < list->count; i++)
        if (!rig_find_view(rig, list->names[i].view, &views[i]))
            return fail_at("%s", rig->name);
    for (int i = 0; i < list->count; i++)
        for (int axis = 0; axis < 3; axis++)
            squares[i] += pow(views[i].rows->position[axis] - views[own].rows->position[axis], 2);
    for (int next = own; near->count < min_int(list->count, NEAREST);) {
        const SourceNames *names = &list->names[next];
        source_list_add(near, names->view, names->texture, names->depth);
        squares[next] = INFINITY;
        for (int i = 0; i < list->count; i++)
            next = squares[i] < squares[next] ? i : next;
    }
    return true;
}

bool can_be_reread(const char *name)
{
    struct stat file;
    return !name ||
           (strcmp(name, "-") != 0 && (stat(name, &file) != 0 || !S_ISFIFO(file.st_mode))) ||
           fail_usage("%s: is a pipe, but --sources reads each video more than once", name);
}

bool sources_can_be_reread(const SourceList *list)
{
    for (const SourceNames *names = list->names; names < list->names + list->count; names++)
        if (!can_be_reread(names->texture) || !can_be_reread(names->depth))
            return false;
    return true;
}

void source_list_free(SourceList *list)
{
    for (const SourceNames *names = list->names; names < list->names + list->count; names++) {
        free(names->view);
        free(names->texture);
        free(names->depth);
    }
}

bool rig_input_open(RigInput *input, Clip *clip, const SourceList *list)
{
    clip->any_sizes = true;
    input->count = list->count;
    for (int i = 0; i < list->count; i++)
        if ((list->in_one && !check_holds_both(list->names[i].depth)) ||
            !clip_add_view(clip, list->names[i].depth, list->names[i].texture, &input->depths[i],
                           &input->textures[i]) ||
            !clip_check_texture(input->textures[i]) ||
            !clip_same_format(input->textures[i], input->textures[0], true))
            return false;
    return true;
}

bool rig_input_find(RigInput *input, const Rig *rig, const SourceList *list)
{
    input->rig = rig;
    for (int i = 0; i < list->count; i++) {
        if (!rig_find_view(rig, list->names[i].view, &input->views[i]) ||
            !view_is_sound(input->views[i]))
            return fail_at("%s", rig->name);
        const Camera *camera = input->views[i].rows;
        const VideoReader *depth = input->depths[i];
        const Shape shape = depth->format.shape;
        const int bits = geometry_flags.bits ? geometry_flags.bits : camera->bits;
        if (bits && bits < shape.bits)
            return fail("%s: has %d bits, but view %s has depth of %d; give --bits %d if the top "
                        "level is the near plane",
                        depth->name, shape.bits, camera->view, bits, shape.bits);
        if (camera->size[0] && camera->size[0] != shape.width)
            warn("%s: view %s is %d pixels wide, but %s is %d; it is taken to be scaled", rig->name,
                 camera->view, camera->size[0], depth->name, shape.width);
        warn_of_other_range(depth, camera);
    }
    return true;
}

/* Each video may have a range of its own, which counts where the cameras have none. */
static bool see(RigInput *input, int i, int frame)
{
    const VideoReader *depth = input->depths[i];
    const DepthScale scale = depth->format.scale;
    const Camera *row;
    if (!view_camera(input->views[i], frame, &row))
        return false;
    Camera camera = *row;
    if (scale.near > 0 && isnan(camera.near) && isnan(camera.far)) {
        camera.near = scale.near;
        camera.far = scale.far;
    }
    if (isnan(camera.near) || isnan(camera.far))
        return fail("view %s has no depth range; give --near and --far", camera.view);
    SourceImage *image = &input->images[i];
    *image = (SourceImage){.texture = &input->textures[i]->frame,
                           .depth = &depth->frame,
                           .zero_invalid = camera.zero_invalid || scale.zero_invalid ||
                                           geometry_flags.zero_invalid};
    return lens_of(&camera, depth->format.shape.width, depth->format.shape.height, &image->lens);
}

bool rig_input_see(RigInput *input, const Clip *clip)
{
    for (int i = 0; i < input->count; i++)
        if (!see(input, i, clip->frame))
            return fail_at("%s", input->rig->name);
    return true;
}

static bool lens_at(const RigInput *input, View view, int frame, Lens *lens)
{
    const Camera *camera, *first = input->views->rows;
    Shape shape = input->textures[0]->format.shape;
    if (!view_is_sound(view) || !view_camera(view, frame, &camera))
        return false;
    if (camera->size[0]) {
        const double across = first->size[0] ? (double)shape.width / first->size[0] : 1;
        const double down = first->size[1] ? (double)shape.height / first->size[1] : 1;
        shape.width = (int)fmin(round(camera->size[0] * across), 1e9);
        shape.height = (int)fmin(round(camera->size[1] * down), 1e9);
    }
    return (check_size(shape) || fail_at("view %s", camera->view)) &&
           lens_of(camera, shape.width, shape.height, lens);
}

bool rig_input_target(const RigInput *input, const char *target, int frame, Lens *lens)
{
    Place place;
    Lens from, to;
    if (!find_place(input->rig, target, &place) || !lens_at(input, place.from, frame, &from) ||
        !lens_at(input, place.to, frame, &to))
        return fail_at("%s", input->rig->name);
    *lens = lens_between(&from, &to, place.part);
    return true;
}

bool sources_form_row(const Rig *rig, const SourceList *list, const RigInput *input,
                      const char *targets)
{
    SetupRequest request = {0};
    char *names = copy_string(targets);
    int span[2];
    selected_frames(span);
    bool row = clip_same_size(input->textures[list->count - 1], input->textures[0]) &&
               split_views(names, "--target", request.targets, &request.target_count);
    for (int i = 0; row && i < list->count; i++) {
        CameraSetup survey;
        const DepthScale scale = input->depths[i]->format.scale;
        request.view = list->names[i].view;
        row = setup_init(&survey, rig, &request) &&
              setup_is_rectified(&survey, span, scale.near, scale.far);
    }
    free(names);
    return row;
}

SourceImage image_without_camera(const VideoReader *texture, const VideoReader *depth)
{
    const Shape shape = depth->format.shape;
    return (SourceImage){.texture = &texture->frame,
                         .depth = &depth->frame,
                         .lens = lens_without_camera(shape.width, shape.height),
                         .zero_invalid =
                             depth->format.scale.zero_invalid || geometry_flags.zero_invalid};
}
