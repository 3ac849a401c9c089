#include "formats/video/series.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "formats/video/file_kinds.h"

static const char digits[] = "0123456789";

static const char *last_part(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* The last % that a number stands for, or NULL. Any other is part of the name, and so is the %20
 * that a download has for a blank. */
static const char *find_mark(const char *path)
{
    const char *mark = NULL;
    for (const char *c = last_part(path); (c = strchr(c, '%')); c++)
        if (strspn(c + 1, digits) <= 2 && c[1 + strspn(c + 1, digits)] == 'd' &&
            strncmp(c, "%20", 3) != 0)
            mark = c;
    return mark;
}

bool is_pattern(const char *path)
{
    return find_mark(path);
}

bool is_numbered_output(const char *path)
{
    return is_pattern(path) && is_picture_kind(kind_by_name(path));
}

bool is_series(const char *path)
{
    struct stat file;
    return stat(path, &file) == 0 ? S_ISDIR(file.st_mode) : is_pattern(path);
}

char *pattern_name(const char *pattern, long number)
{
    const char *mark = find_mark(pattern);
    char *end;
    const int width = (int)strtol(mark + 1, &end, 10);
    Buffer name = {0};
    buffer_printf(&name, "%.*s%0*ld%s", (int)(mark - pattern), pattern, width, number, end + 1);
    return name.text;
}

static void series_add(Series *series, char *path)
{
    series->paths = reserve(series->paths, &series->capacity, series->count + 1, sizeof path);
    series->paths[series->count++] = path;
}

void series_free(Series *series)
{
    for (size_t i = 0; i < series->count; i++)
        free(series->paths[i]);
    free(series->paths);
    *series = (Series){0};
}

/* Runs of digits compare by their value, or with `by_value` false, not at all. */
static int compare_names(const char *a, const char *b, bool by_value)
{
    while (*a && (*a == *b || (isdigit((unsigned char)*a) && isdigit((unsigned char)*b)))) {
        if (!isdigit((unsigned char)*a)) {
            a++, b++;
            continue;
        }
        a += strspn(a, "0");
        b += strspn(b, "0");
        const size_t in_a = strspn(a, digits), in_b = strspn(b, digits);
        const int order = in_a == in_b ? memcmp(a, b, in_a) : in_a < in_b ? -1 : 1;
        if (order && by_value)
            return order;
        a += in_a;
        b += in_b;
    }
    return (unsigned char)*a - (unsigned char)*b;
}

static int naturally(const void *a, const void *b)
{
    const char *first = *(char *const *)a, *second = *(char *const *)b;
    const int order = compare_names(first, second, true);
    return order ? order : strcmp(first, second);
}

/* The point of the last number such as 17.25 in a file's name, or NULL. */
static const char *find_point(const char *path)
{
    const char *name = last_part(path), *point = NULL;
    for (const char *c = name; (c = strchr(c, '.')); c++)
        if (c > name && isdigit((unsigned char)c[-1]) && isdigit((unsigned char)c[1]))
            point = c;
    return point;
}

/* Padded to more places than any clock has, fractions compare as whole numbers do. */
static char *pad_fraction(const char *path)
{
    const char *point = find_point(path);
    const int places = (int)strspn(point + 1, digits), lead = (int)(point + 1 - path) + places;
    Buffer name = {0};
    buffer_printf(&name, "%.*s%0*d%s", lead, path, places < 30 ? 30 - places : 1, 0, path + lead);
    return name.text;
}

static int by_time(const void *a, const void *b)
{
    char *first = pad_fraction(*(char *const *)a), *second = pad_fraction(*(char *const *)b);
    const int order = naturally(&first, &second);
    free(first);
    free(second);
    return order ? order : naturally(a, b);
}

/* 7.95 comes after 7.925 as a time, and before it as a counter. Fractions of uneven length have
 * had their last zeros cut off, so a name such as take1.10 shows a counter. */
static void sort_time_stamps(const char *path, Series *series)
{
    bool counter = false;
    const char *doubt = NULL;
    for (size_t i = 0; i < series->count; i++) {
        const char *point = find_point(series->paths[i]);
        if (!point)
            return;
        const size_t places = strspn(point + 1, digits);
        counter |= places > 1 && point[places] == '0';
        if (i && by_time(&series->paths[i - 1], &series->paths[i]) > 0)
            doubt = last_part(series->paths[i]);
    }
    if (doubt)
        warn("%s: for the order of its pictures, the digits after the point in %s are taken as %s",
             path, doubt, counter ? "a counter" : "a decimal fraction");
    if (doubt && !counter)
        qsort(series->paths, series->count, sizeof *series->paths, by_time);
}

/* Seconds with a fraction. `step` is what the last digit counts. Few digits are a version or a
 * take, unless the seconds are a date's. */
static int64_t decimal_stamp(const char *path, int64_t *step, bool *telling)
{
    const char *point = find_point(path), *start = point;
    while (start > path && isdigit((unsigned char)start[-1]))
        start--;
    const int places = (int)strspn(point + 1, digits);
    char number[48];
    int64_t time;
    snprintf(number, sizeof number, "%.*s", (int)(point + 1 - start) + places, start);
    *step = llround(pow(10, 6 - min_int(places, 6)));
    *telling |= places >= 3 || point - start >= 9;
    return parse_time(number, &time) ? time : NO_TIME;
}

/* Milli-, micro- or nanoseconds since 1970, which have had as many digits since 2001. */
static int64_t whole_stamp(const char *path, int64_t *step, bool *telling)
{
    int64_t time = NO_TIME;
    for (const char *c = last_part(path); *(c += strcspn(c, digits)); c += strspn(c, digits)) {
        const size_t length = strspn(c, digits);
        if (*c < '1' || *c > '3' || (length != 13 && length != 16 && length != 19))
            continue;
        const int64_t number = strtoll(c, NULL, 10);
        *step = length == 13 ? 1000 : 1;
        time = length == 19 ? (number + 500) / 1000 : number * *step;
    }
    *telling = true;
    return time;
}

/* Names that rise by one in their last digit are counted, whatever they look like. */
void series_times(char *const *paths, size_t count, Times *times)
{
    bool telling = false, counted = count > 1, rising = true;
    for (size_t i = 0; rising && i < count; i++) {
        int64_t step = 0;
        const int64_t time =
            (find_point(paths[i]) ? decimal_stamp : whole_stamp)(paths[i], &step, &telling);
        rising = time != NO_TIME && (!i || time > times->at[i - 1]) &&
                 is_picture_kind(input_kind_by_name(paths[i]));
        counted &= !i || !rising || (time - times->at[i - 1] == step && step <= 1000);
        times_add(times, time);
    }
    if (!rising || !telling || counted)
        times_free(times);
}

/* The number of a path that the pattern gives, or else -1. */
static long number_in(const char *pattern, const char *path)
{
    const size_t lead = (size_t)(find_mark(pattern) - pattern);
    if (strncmp(pattern, path, lead) != 0)
        return -1;
    const long number = strtol(path + lead, NULL, 10);
    char *name = pattern_name(pattern, number);
    const bool same = !strcmp(name, path);
    free(name);
    return same ? number : -1;
}

static bool check_order(const char *path, bool folder, const Series *series)
{
    if (!series->count)
        return fail(folder ? "%s: is a folder without pictures" : "%s: no picture has such a name",
                    path);
    for (size_t i = 1; i < series->count; i++) {
        const char *before = series->paths[i - 1], *next = series->paths[i];
        if (folder && compare_names(before, next, false) != 0)
            return fail("%s: holds more than one series, such as %s and %s; name one with a "
                        "pattern such as depth-%%03d.png",
                        path, last_part(before), last_part(next));
        if (!folder && number_in(path, next) - 1 != number_in(path, before))
            return fail("%s: picture %ld is missing, between %s and %s", path,
                        number_in(path, before) + 1, last_part(before), last_part(next));
    }
    return true;
}

bool series_list(const char *path, Series *series)
{
    struct stat file;
    const bool folder = stat(path, &file) == 0;
    Buffer lead = {0};
    buffer_printf(&lead, "%.*s%s", (int)(folder ? strlen(path) : (size_t)(last_part(path) - path)),
                  path, folder && *last_part(path) ? "/" : "");
    DIR *directory = opendir(*lead.text ? lead.text : ".");
    const bool ok = directory || fail("%s: cannot open: %s", path, strerror(errno));
    for (const struct dirent *entry; directory && (entry = readdir(directory));) {
        Buffer name = {0};
        buffer_printf(&name, "%s%s", lead.text, entry->d_name);
        if (folder ? *entry->d_name != '.' && is_picture_kind(input_kind_by_name(name.text))
                   : number_in(path, name.text) >= 0)
            series_add(series, name.text);
        else
            buffer_free(&name);
    }
    if (directory)
        closedir(directory);
    buffer_free(&lead);
    if (series->count)
        qsort(series->paths, series->count, sizeof *series->paths, naturally);
    if (folder)
        sort_time_stamps(path, series);
    return ok && check_order(path, folder, series);
}

bool series_read_times(const char *path, Times *times)
{
    Series series = {0};
    const bool ok = series_list(path, &series);
    if (ok)
        series_times(series.paths, series.count, times);
    series_free(&series);
    return ok;
}
