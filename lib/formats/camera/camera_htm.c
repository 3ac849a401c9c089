/* HTM's rows: ViewNum StartFrame EndFrame FocalLength Position CShift ZNear ZFar. A view
 * without depth may lack the last two. */
#include "base/number.h"
#include "formats/camera/camera_file.h"

enum { COLUMNS = 8 };

static bool read_frame(const char *word, const char *what, int *frame)
{
    return parse_int(word, frame) || fail("%s is \"%.60s\", expected a frame number", what, word);
}

static bool read_row(char *line, long number, Rig *rig)
{
    char *words[COLUMNS];
    const int count = split_words(line, words, COLUMNS);
    double view;
    if (count != COLUMNS && count != COLUMNS - 2)
        return fail("has %d values, expected the 8 of ViewNum StartFrame EndFrame FocalLength "
                    "Position CShift ZNear ZFar",
                    count);
    Camera *camera = rig_add(rig, words[0], number);
    if (!camera || !read_real(words[0], "ViewNum", &view) ||
        !read_frame(words[1], "StartFrame", &camera->first) ||
        !read_frame(words[2], "EndFrame", &camera->last) ||
        !read_real(words[3], "FocalLength", &camera->focal[0]))
        return false;
    camera->focal[1] = camera->focal[0];
    return read_real(words[4], "Position", &camera->position[0]) &&
           read_real(words[5], "CShift", &camera->centre[0]) &&
           (count < COLUMNS || (read_real(words[6], "ZNear", &camera->near) &&
                                read_distance(words[7], "ZFar", &camera->far)));
}

bool htm_cameras_read(Lines *lines, Rig *rig)
{
    for (size_t i = 0; i < lines->count; i++)
        if (!read_row(lines->list[i].text, lines->list[i].number, rig))
            return fail_in(lines, &lines->list[i]);
    return true;
}
