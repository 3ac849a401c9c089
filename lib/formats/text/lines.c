#include "formats/text/lines.h"

#include "base/limits.h"

bool lines_read(Text *text, Lines *lines)
{
    Buffer line = {0};
    long number;
    Next next;
    *lines = (Lines){.name = text->name};
    while ((next = text_line(text, &line, &number)) == NEXT_OK && lines->count < MAX_ROWS) {
        strip_comment(line.text);
        const char *content = trim(line.text);
        if (!*content)
            continue;
        lines->list = reserve(lines->list, &lines->capacity, lines->count + 1, sizeof(Line));
        lines->list[lines->count++] = (Line){copy_string(content), number};
    }
    buffer_free(&line);
    return next == NEXT_END || (next == NEXT_OK && fail("%s: has more than the limit of %d lines",
                                                        text->name, MAX_ROWS));
}

void lines_free(Lines *lines)
{
    for (size_t i = 0; i < lines->count; i++)
        free(lines->list[i].text);
    free(lines->list);
}
