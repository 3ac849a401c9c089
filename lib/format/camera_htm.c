/* HTM's rows: ViewNum StartFrame EndFrame FocalLength Position CShift ZNear ZFar. */
#include "base/number.h"
#include "format/camera_file.h"

enum { COLUMNS = 8 };

static bool read_frame(const char *word, const char *what, int *frame)
{
    return parse_int(word, frame) || fail("%s is \"%.60s\", expected a frame number", what, word);
}

static bool read_row(char *line, long number, Rig *rig)
{
    char *words[COLUMNS];
    strip_comment(line);
    const int count = split_words(line, words, COLUMNS);
    double view;
    if (count == 0)
        return true;
    if (count != COLUMNS)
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
           read_real(words[6], "ZNear", &camera->near) &&
           read_distance(words[7], "ZFar", &camera->far);
}

bool htm_cameras_read(Text *text, Rig *rig)
{
    Buffer line = {0};
    long number;
    Next next;
    while ((next = text_line(text, &line, &number)) == NEXT_OK)
        if (!read_row(line.text, number, rig)) {
            error_locate("%s: line %ld", text->name, number);
            break;
        }
    buffer_free(&line);
    return next == NEXT_END;
}
