/* VSRS's matrices, and the run configuration that holds their depth ranges. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "formats/camera/camera_file.h"
#include "geometry/geometry.h"

enum { NUMBERS = 23, POSE = 11 }; /* K, two unused numbers, then [R|t] */

static bool read_numbers(Line *line, double *numbers, int *count)
{
    char *words[NUMBERS];
    const int found = split_words(line->text, words, NUMBERS);
    if (*count + found > NUMBERS)
        return fail("a camera has more than its %d numbers", NUMBERS);
    for (int i = 0; i < found; i++, ++*count)
        if (!read_real(words[i], *count < 9 ? "an entry of K" : "an entry after K",
                       &numbers[*count]))
            return false;
    return true;
}

/* Some files complete the pose to a square with the row 0 0 0 1. */
static bool is_last_pose_row(const Line *line)
{
    char *copy = copy_string(line->text), *words[4];
    bool is = split_words(copy, words, 4) == 4;
    for (int i = 0, value; is && i < 4; i++)
        is = parse_int(words[i], &value) && value == (i == 3);
    free(copy);
    return is;
}

static void set_camera(Camera *camera, const double *numbers)
{
    camera->focal[0] = numbers[0];
    camera->focal[1] = numbers[4];
    camera->centre[0] = numbers[2];
    camera->centre[1] = numbers[5];
    for (int row = 0; row < 3; row++) {
        memcpy(camera->rotation + 3 * row, numbers + POSE + 4 * row, 3 * sizeof *numbers);
        camera->position[row] = numbers[POSE + 4 * row + 3];
    }
}

size_t vsrs_first_name(const Lines *lines)
{
    for (size_t i = 0; i < lines->count; i++) {
        const char *text = lines->list[i].text;
        if (!strpbrk(text, " \t,;") &&
            (!i || (isalpha((unsigned char)*text) && i + 1 < lines->count)))
            return i;
    }
    return lines->count;
}

bool vsrs_cameras_read(Lines *lines, Rig *rig)
{
    const size_t first = vsrs_first_name(lines);
    for (size_t i = first < lines->count ? first : 0; i < lines->count;) {
        const Line *name = &lines->list[i++];
        if (strpbrk(name->text, " \t"))
            return fail("has \"%.60s\" where a camera's name should be", name->text) ||
                   fail_in(lines, name);
        Camera *camera = rig_add(rig, name->text, name->number);
        if (!camera)
            return fail_in(lines, name);
        double numbers[NUMBERS] = {0};
        int count = 0;
        for (; count < NUMBERS && i < lines->count; i++)
            if (!read_numbers(&lines->list[i], numbers, &count))
                return fail_in(lines, &lines->list[i]);
        if (count < NUMBERS)
            return fail("\"%s\" is followed by %d numbers, expected the %d of a VSRS camera",
                        camera->view, count, NUMBERS) ||
                   fail_in(lines, name);
        i += i < lines->count && is_last_pose_row(&lines->list[i]);
        set_camera(camera, numbers);
    }
    /* With R = diag(1,-1,-1) the scene has negative Z for the camera, whichever sign is written. */
    rig->faces_back = rig->count && rig->cameras->rotation[8] < 0;
    return true;
}

/* Sets `*value` to what follows the key, or to NULL. */
static bool find_setting(const Lines *lines, const char *key, const Line **line, char **value)
{
    const size_t length = strlen(key);
    *value = NULL;
    for (const Line *at = lines->list; at < lines->list + lines->count; at++) {
        if (strncasecmp(at->text, key, length) != 0 || !strchr(" \t", at->text[length]))
            continue;
        if (*value)
            return fail("%s is given twice", key) || fail_in(lines, at);
        *line = at;
        *value = trim(at->text + length);
    }
    return true;
}

static bool need_setting(const Lines *lines, const char *key, const Line **line, char **value)
{
    return find_setting(lines, key, line, value) &&
           (*value || fail("%s: has no %s", lines->name, key));
}

static bool read_depth(const Lines *lines, const char *side, const char *end, double *depth)
{
    char key[40], *value;
    const Line *line;
    snprintf(key, sizeof key, "%s%sDepthValue", side, end);
    return need_setting(lines, key, &line, &value) &&
           (read_distance(value, key, depth) || fail_in(lines, line));
}

static bool read_side(const Lines *lines, const char *side, bool from_origin, Rig *rig)
{
    char key[40], *name;
    const Line *line;
    snprintf(key, sizeof key, "%sCameraName", side);
    if (!need_setting(lines, key, &line, &name))
        return false;
    for (Camera *camera = rig->cameras; camera < rig->cameras + rig->count; camera++) {
        if (compare_views(camera->view, name) != 0)
            continue;
        if (!read_depth(lines, side, "Nearest", &camera->near) ||
            !read_depth(lines, side, "Farthest", &camera->far))
            return false;
        camera->near -= from_origin ? camera->position[2] : 0;
        camera->far -= from_origin ? camera->position[2] : 0;
        return true;
    }
    View view;
    return (rig_finish(rig) && rig_find_view(rig, name, &view)) || fail_at("the camera file") ||
           fail_in(lines, line);
}

/* Beside the configuration, then from the working folder as VSRS would, and last by its bare name,
 * since the path may be one of another machine. */
static char *find_camera_file(const char *own_path, char *named)
{
    for (char *c = named; (c = strchr(c, '\\'));)
        *c = '/';
    const char *slash = strrchr(own_path, '/'), *last = strrchr(named, '/');
    const int folder = slash ? (int)(slash + 1 - own_path) : 0;
    Buffer path = {0};
    for (int attempt = 0; attempt < 4; attempt++) {
        const char *name = attempt == 2 && last ? last + 1 : named;
        const bool beside = attempt != 1 && *name != '/';
        buffer_clear(&path);
        buffer_printf(&path, "%.*s%s%s", beside ? folder : 0, own_path,
                      strcmp(name, "-") == 0 ? "./" : "", name);
        struct stat file;
        if (stat(path.text, &file) == 0 && S_ISREG(file.st_mode))
            return path.text;
        if (attempt == 3)
            error_set(ERROR_INPUT, "cannot find the camera file %s", path.text);
    }
    buffer_free(&path);
    return NULL;
}

bool vsrs_run_read(Lines *lines, const char *path, Rig *rig)
{
    const Line *line;
    char *value;
    int depth_type = 0;
    if (!find_setting(lines, "DepthType", &line, &value))
        return false;
    if (value && (!parse_int(value, &depth_type) || depth_type < 0 || depth_type > 1))
        return fail("DepthType is \"%.60s\", expected 0 or 1", value) || fail_in(lines, line);
    if (!need_setting(lines, "CameraParameterFile", &line, &value))
        return false;
    char *found = find_camera_file(path, value);
    Text *text = found ? text_open(found) : NULL;
    Lines matrices = {0};
    const bool ok = text && lines_read(text, &matrices) && vsrs_cameras_read(&matrices, rig);
    lines_free(&matrices);
    text_close(text);
    free(found);
    for (size_t i = 0; i < rig->count; i++)
        rig->cameras[i].line = 0; /* those are lines of the other file */
    return ok ? read_side(lines, "Left", depth_type, rig) &&
                    read_side(lines, "Right", depth_type, rig)
              : fail_in(lines, line);
}
