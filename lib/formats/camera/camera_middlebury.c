/* Middlebury's calib.txt: two cameras, and the least and the largest disparity between them. */
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "formats/camera/camera_file.h"

enum { CAM0, CAM1, BASELINE, DOFFS, VMIN, VMAX, WIDTH, HEIGHT, KEYS };
static const char *const keys[KEYS] = {"cam0", "cam1", "baseline", "doffs",
                                       "vmin", "vmax", "width",    "height"};

typedef struct {
    long line; /* 0 if it is absent */
    double numbers[9];
} Setting;

static bool read_setting(Line *line, Setting settings[KEYS])
{
    char *value = strchr(line->text, '='), *words[9];
    if (!value)
        return fail("has no \"=\", expected a key=value of Middlebury's calib.txt");
    *value++ = '\0';
    int key = 0;
    while (key < KEYS && strcasecmp(trim(line->text), keys[key]) != 0)
        key++;
    if (key == KEYS)
        return true;
    if (settings[key].line)
        return fail("%s is given twice", keys[key]);
    settings[key].line = line->number;
    for (char *mark = value; (mark = strpbrk(mark, "[];"));)
        *mark = ' ';
    const int expected = key <= CAM1 ? 9 : 1, count = split_words(value, words, 9);
    if (count != expected)
        return fail("%s has %d numbers, expected %d", keys[key], count, expected);
    for (int i = 0; i < count; i++)
        if (!read_real(words[i], keys[key], &settings[key].numbers[i]))
            return false;
    return true;
}

bool middlebury_cameras_read(Lines *lines, Rig *rig)
{
    Setting settings[KEYS] = {{0}};
    for (size_t i = 0; i < lines->count; i++)
        if (!read_setting(&lines->list[i], settings))
            return fail_in(lines, &lines->list[i]);
    for (int key = CAM0; key <= BASELINE; key++)
        if (!settings[key].line)
            return fail("%s: has no %s, which Middlebury's calib.txt needs", lines->name,
                        keys[key]);
    const double baseline = *settings[BASELINE].numbers;
    const double apart = settings[CAM1].numbers[2] - settings[CAM0].numbers[2];
    if (settings[DOFFS].line && fabs(*settings[DOFFS].numbers - apart) > 0.05)
        return fail("%s: line %ld: doffs is %g, but the principal points are %g apart", lines->name,
                    settings[DOFFS].line, *settings[DOFFS].numbers, apart);
    for (int i = 0; i < 2 && settings[VMIN].line && settings[VMAX].line; i++)
        rig->disparities[i] = *settings[VMIN + i].numbers;
    for (int key = CAM0; key <= CAM1; key++) {
        const double *k = settings[key].numbers;
        Camera *camera = rig_add(rig, keys[key], settings[key].line);
        if (!camera)
            return false;
        camera->focal[0] = k[0];
        camera->focal[1] = k[4];
        camera->centre[0] = k[2];
        camera->centre[1] = k[5];
        camera->position[0] = key * baseline;
        for (int i = 0; i < 2; i++)
            camera->size[i] = (int)fmin(fmax(*settings[WIDTH + i].numbers, 0), 1e9);
        if (settings[VMIN].line && settings[VMAX].line) {
            camera->near = k[0] * baseline / (*settings[VMAX].numbers + apart);
            camera->far = k[0] * baseline / (*settings[VMIN].numbers + apart);
        }
    }
    return true;
}
