/* COLMAP's cameras.txt: CAMERA_ID MODEL WIDTH HEIGHT PARAMS... */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "formats/camera/colmap.h"

enum { HEAD = 4, MOST_TERMS = 8, MOST_WORDS = HEAD + 4 + MOST_TERMS };

/* They are the focal lengths, cx and cy, and the first terms of k1 k2 p1 p2 k3 k4 k5 k6. */
static const struct {
    const char *name;
    int focals, terms;
} models[] = {{"SIMPLE_PINHOLE", 1, 0}, {"PINHOLE", 2, 0}, {"SIMPLE_RADIAL", 1, 1},
              {"RADIAL", 1, 2},         {"OPENCV", 2, 4},  {"FULL_OPENCV", 2, 8}};

bool colmap_lists_cameras(const Lines *lines)
{
    char *copy = copy_string(lines->list->text), *words[HEAD];
    double id;
    int side;
    bool is = split_words(copy, words, HEAD) >= HEAD && parse_real(words[0], &id) &&
              isalpha((unsigned char)*words[1]) && parse_int(words[2], &side) && side > 0;
    if (is && !strcasestr(words[1], "FISHEYE") && strcasecmp(words[1], "FOV") != 0) {
        is = !strcasecmp(words[1], "EQUIRECTANGULAR");
        for (int i = 0; i < COUNT(models); i++)
            is |= !strcasecmp(words[1], models[i].name);
    }
    free(copy);
    return is;
}

static bool read_side(const char *word, const char *what, int *side)
{
    return (parse_int(word, side) && *side > 0 && *side <= 1 << 30) ||
           fail("%s is \"%.60s\", expected a number of pixels", what, word);
}

static bool read_parameters(char **words, int count, int model, ColmapCamera *camera)
{
    const int focals = models[model].focals, expected = focals + 2 + models[model].terms;
    double values[MOST_WORDS] = {0};
    if (count != expected)
        return fail("%s has %d parameters, expected %d", camera->model, count, expected);
    for (int i = 0; i < count; i++)
        if (!read_real(words[i], "a parameter", &values[i]))
            return false;
    const double *k = values + focals + 2;
    camera->known = true;
    camera->focal[0] = values[0];
    camera->focal[1] = values[focals - 1];
    memcpy(camera->centre, values + focals, sizeof camera->centre);
    camera->distortion = (Optics){{k[0], k[1], k[4]}, {k[5], k[6], k[7]}, {k[2], k[3]}};
    return true;
}

static bool read_camera(Line *line, ColmapCamera *camera)
{
    char *words[MOST_WORDS];
    const int count = split_words(line->text, words, MOST_WORDS);
    if (count < HEAD)
        return fail("has %d values, expected CAMERA_ID MODEL WIDTH HEIGHT and the parameters",
                    count);
    camera->line = line->number;
    snprintf(camera->model, sizeof camera->model, "%s", words[1]);
    if (!read_real(words[0], "CAMERA_ID", &camera->id) ||
        !read_side(words[2], "WIDTH", &camera->size[0]) ||
        !read_side(words[3], "HEIGHT", &camera->size[1]))
        return false;
    for (int model = 0; model < COUNT(models); model++)
        if (!strcasecmp(words[1], models[model].name))
            return read_parameters(words + HEAD, count - HEAD, model, camera);
    return true;
}

static int compare_ids(const void *first, const void *second)
{
    const ColmapCamera *a = first, *b = second;
    return (a->id > b->id) - (a->id < b->id);
}

bool colmap_cameras_read(Lines *lines, ColmapCameras *cameras)
{
    if (!lines->count)
        return fail("%s: is empty, expected COLMAP's cameras", lines->name);
    ColmapCamera *list = allocate(lines->count, sizeof *list);
    *cameras = (ColmapCameras){list, lines->count};
    for (size_t i = 0; i < lines->count; i++)
        if (!read_camera(&lines->list[i], &list[i]))
            return fail_in(lines, &lines->list[i]);
    qsort(list, lines->count, sizeof *list, compare_ids);
    for (size_t i = 1; i < lines->count; i++)
        if (list[i].id == list[i - 1].id)
            return fail("%s: line %ld: camera %.15g is given on line %ld too", lines->name,
                        list[i].line, list[i].id, list[i - 1].line);
    return true;
}

const ColmapCamera *colmap_find_camera(const ColmapCameras *cameras, double id)
{
    return bsearch(&(ColmapCamera){.id = id}, cameras->list, cameras->count, sizeof *cameras->list,
                   compare_ids);
}
