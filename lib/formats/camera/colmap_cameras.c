/* COLMAP's cameras.txt: CAMERA_ID MODEL WIDTH HEIGHT PARAMS... */
#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "formats/camera/colmap.h"

enum { HEAD = 4, MOST_WORDS = HEAD + COLMAP_MOST_PARAMETERS };

const ColmapModel colmap_models[] = {{"SIMPLE_PINHOLE", 3, 1},
                                     {"PINHOLE", 4, 2},
                                     {"SIMPLE_RADIAL", 4, 1},
                                     {"RADIAL", 5, 1},
                                     {"OPENCV", 8, 2},
                                     {"OPENCV_FISHEYE", 8, 0},
                                     {"FULL_OPENCV", 12, 2},
                                     {"FOV", 5, 0},
                                     {"SIMPLE_RADIAL_FISHEYE", 4, 0},
                                     {"RADIAL_FISHEYE", 5, 0},
                                     {"THIN_PRISM_FISHEYE", 12, 0},
                                     {"RAD_TAN_THIN_PRISM_FISHEYE", 16, 0},
                                     {"SIMPLE_DIVISION", 4, 0},
                                     {"DIVISION", 5, 0},
                                     {"SIMPLE_FISHEYE", 3, 0},
                                     {"FISHEYE", 4, 0},
                                     {"EUCM", 6, 0},
                                     {"EQUIRECTANGULAR", 2, 0}};

static const ColmapModel *find_model(const char *name)
{
    for (const ColmapModel *model = colmap_models; model < colmap_models + COLMAP_MODELS; model++)
        if (!strcasecmp(name, model->name))
            return model;
    return NULL;
}

void colmap_set_model(ColmapCamera *camera, const ColmapModel *model, const double *values)
{
    const double *k = values + model->focals + 2;
    snprintf(camera->model, sizeof camera->model, "%s", model->name);
    camera->panorama = !strcmp(model->name, "EQUIRECTANGULAR");
    camera->known = model->focals || camera->panorama;
    if (!model->focals)
        return;
    camera->focal[0] = values[0];
    camera->focal[1] = values[model->focals - 1];
    memcpy(camera->centre, values + model->focals, sizeof camera->centre);
    camera->distortion = (Optics){{k[0], k[1], k[4]}, {k[5], k[6], k[7]}, {k[2], k[3]}};
}

bool colmap_lists_cameras(const Lines *lines)
{
    char *copy = copy_string(lines->list->text), *words[HEAD];
    double id;
    int side;
    const bool is = split_words(copy, words, HEAD) >= HEAD && parse_real(words[0], &id) &&
                    (find_model(words[1]) || strcasestr(words[1], "FISHEYE")) &&
                    parse_int(words[2], &side) && side > 0;
    free(copy);
    return is;
}

static bool read_side(const char *word, const char *what, int *side)
{
    return (parse_int(word, side) && *side > 0 && *side <= 1 << 30) ||
           fail("%s is \"%.60s\", expected a number of pixels", what, word);
}

static bool read_parameters(char **words, int count, const ColmapModel *model, ColmapCamera *camera)
{
    double values[COLMAP_MOST_PARAMETERS] = {0};
    if (model->focals && count != model->parameters)
        return fail("%s has %d parameters, expected %d", camera->model, count, model->parameters);
    for (int i = 0; model->focals && i < count; i++)
        if (!read_real(words[i], "a parameter", &values[i]))
            return false;
    colmap_set_model(camera, model, values);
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
    const ColmapModel *model = find_model(words[1]);
    return !model || read_parameters(words + HEAD, count - HEAD, model, camera);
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
    return colmap_sort_cameras(cameras, lines->name);
}

bool colmap_sort_cameras(ColmapCameras *cameras, const char *name)
{
    const ColmapCamera *list = cameras->list;
    qsort(cameras->list, cameras->count, sizeof *list, compare_ids);
    for (size_t i = 1; i < cameras->count; i++)
        if (list[i].id == list[i - 1].id)
            return list[i].line ? fail("%s: line %ld: camera %.15g is given on line %ld too", name,
                                       list[i].line, list[i].id, list[i - 1].line)
                                : fail("%s: has camera %.15g twice", name, list[i].id);
    return true;
}

const ColmapCamera *colmap_find_camera(const ColmapCameras *cameras, double id)
{
    return bsearch(&(ColmapCamera){.id = id}, cameras->list, cameras->count, sizeof *cameras->list,
                   compare_ids);
}
