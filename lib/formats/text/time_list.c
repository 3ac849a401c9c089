#include "formats/text/time_list.h"

#include "base/number.h"

/* A file's name may follow, as in the lists of the TUM RGB-D data set. */
static bool read_line(char **words, int count, Times *times)
{
    double number;
    int64_t time;
    if (!read_real(words[0], "the time", &number))
        return false;
    if (count > 2 || (count == 2 && parse_real(words[1], &number)))
        return fail("has %d values, expected a time in seconds and at most a file's name", count);
    if (!parse_time(words[0], &time))
        return fail("the time %.40s is too large; it must be in seconds", words[0]);
    if (times->count && time < times->at[times->count - 1])
        return fail("the time %.40s is earlier than the one before it", words[0]);
    times_add(times, time);
    return true;
}

Next times_read_next(Text *text, Times *times)
{
    Buffer line = {0};
    char *words[2];
    long number;
    int count = 0;
    Next next;
    text->delivered = 0; /* a recording may be of any length */
    while (!count && (next = text_line(text, &line, &number)) == NEXT_OK) {
        strip_comment(line.text);
        count = split_words(line.text, words, COUNT(words));
    }
    if (count && !read_line(words, count, times)) {
        error_locate("%s: line %ld", text->name, number);
        next = NEXT_ERROR;
    }
    buffer_free(&line);
    return next;
}

bool times_read_all(Text *text, Times *times)
{
    Next next;
    while ((next = times_read_next(text, times)) == NEXT_OK)
        continue;
    return next == NEXT_END;
}
