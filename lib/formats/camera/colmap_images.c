/* COLMAP's images.txt: for each image a line with its pose, and one with its points. */
#include <string.h>

#include "base/limits.h"
#include "base/number.h"
#include "formats/camera/colmap.h"

typedef struct {
    Buffer start; /* up to MAX_LINE bytes */
    long number;
    size_t words;
    bool only_numbers;
} LongLine;

/* The points make lines and files far longer than text_line() takes. They need not be kept. */
static Next read_line(Text *text, LongLine *line)
{
    buffer_clear(&line->start);
    *line = (LongLine){line->start, text->line, 0, true};
    int c;
    for (bool in_word = false; (c = text_get(text)) >= 0 && c != '\n'; in_word = c > ' ') {
        line->words += c > ' ' && !in_word;
        line->only_numbers &= c <= ' ' || (c >= '0' && c <= '9') || strchr("+-.eE", c);
        if (line->start.length < MAX_LINE)
            buffer_add_char(&line->start, c);
    }
    return c == TEXT_ERROR ? NEXT_ERROR : c == TEXT_END && !line->words ? NEXT_END : NEXT_OK;
}

static bool read_image(char *line, ColmapImage *image, char **name)
{
    static const char *const columns[] = {"IMAGE_ID", "QW", "QX", "QY",       "QZ",
                                          "TX",       "TY", "TZ", "CAMERA_ID"};
    double values[COUNT(columns)];
    for (int i = 0; i < COUNT(columns); i++) {
        const char *word = strsep(&line, " \t");
        if (!line)
            return fail(
                "has %d values, expected the 10 of IMAGE_ID QW QX QY QZ TX TY TZ CAMERA_ID NAME",
                i + 1);
        if (!read_real(word, columns[i], &values[i]))
            return false;
        line += strspn(line, " \t");
    }
    memcpy(image->quaternion, values + 1, sizeof image->quaternion);
    memcpy(image->translation, values + 5, sizeof image->translation);
    image->camera = values[8];
    *name = copy_string(line);
    return true;
}

bool colmap_add_image(ColmapImages *images, ColmapImage image, char *name)
{
    const size_t at = images->count++;
    images->list = reserve(images->list, &images->capacity, at + 1, sizeof *images->list);
    images->names = reserve(images->names, &images->name_capacity, at + 1, sizeof *images->names);
    images->list[at] = image;
    images->names[at] = name;
    return at < MAX_ROWS || fail("is over the limit of %d images", MAX_ROWS);
}

static bool add_image(char *line, long number, ColmapImages *images)
{
    ColmapImage image = {.line = number};
    char *name;
    return read_image(line, &image, &name) && colmap_add_image(images, image, name);
}

bool colmap_images_read(Text *text, ColmapImages *images)
{
    LongLine line = {0};
    Next next = NEXT_OK;
    bool ok = true, after_image = false;
    while (ok && (next = read_line(text, &line)) == NEXT_OK) {
        char *content = trim(line.start.text);
        if (!*content || *content == '#')
            continue;
        /* Points are known by their look, since editors and scripts drop an empty line of them. */
        after_image = !(after_image && line.only_numbers && line.words % 3 == 0);
        if (after_image && line.only_numbers && line.words > 10)
            ok = fail("has %zu numbers, expected an image, or after one its points in threes",
                      line.words);
        else if (after_image)
            ok = add_image(content, line.number, images);
    }
    buffer_free(&line.start);
    return ok ? next == NEXT_END : fail_at("%s: line %ld", text->name, line.number);
}

void colmap_images_free(ColmapImages *images)
{
    for (size_t i = 0; i < images->count; i++)
        free(images->names[i]);
    free(images->names);
    free(images->list);
}
