/* The list of groups in a plan's group record. A frame can have millions of numbers here, at 64
 * bytes each in a cJSON tree, so this one member is read and written directly. */
#include "formats/plan/plan_record.h"

#include <pthread.h>
#include <string.h>

static int next_mark(Text *text)
{
    const int c = text_peek(text);
    return c > ' ' && c != '#' && c != '/' ? c : text_skip_space(text);
}

static bool unexpected(int found, const char *expected)
{
    if (found < 0)
        return found == TEXT_END && fail("the groups are cut off");
    return fail("the groups have \"%c\" where %s should be", found < 0x7f ? found : '?', expected);
}

static bool take(Text *text, int mark)
{
    const bool found = next_mark(text) == mark;
    text->at += found;
    return found;
}

static bool read_coordinate(Text *text, uint16_t *coordinate)
{
    int c = next_mark(text), value = 0, digits = 0;
    for (; c >= '0' && c <= '9' && digits < 6; digits++, c = text_peek(text)) {
        value = 10 * value + c - '0';
        text->at++;
    }
    if (!digits)
        return unexpected(c, "a whole number from 0");
    if (c == '.') /* as in 12.0, from a writer that has only floats */
        do
            text->at++;
        while (text_peek(text) == '0');
    *coordinate = (uint16_t)value;
    return value < MAX_SIDE || fail("a group has a coordinate over the limit of %d", MAX_SIDE - 1);
}

static bool read_group(Text *text, GroupList *list)
{
    if (!take(text, '['))
        return unexpected(next_mark(text), "a group's \"[\"");
    const size_t most = GROUP_HEAD + MAX_SIDE;
    if (list->length + most > list->capacity)
        list->words = reserve(list->words, &list->capacity, list->length + most, sizeof(uint16_t));
    uint16_t *group = list->words + list->length;
    size_t words = 1;
    do {
        if (words == most)
            return fail("a group has more than the limit of %d pixels", MAX_SIDE);
        if (!read_coordinate(text, &group[words++]))
            return false;
    } while (take(text, ','));
    if (!take(text, ']'))
        return unexpected(next_mark(text), "\",\" or \"]\"");
    if (words < GROUP_HEAD + 2)
        return fail("a group has %zu numbers, expected a row, a column and 2 or more pixels",
                    words - 1);
    group[0] = (uint16_t)(words - GROUP_HEAD);
    list->length += words;
    return true;
}

bool groups_read_json(Text *text, size_t pixels, GroupList *list)
{
    list->length = 0;
    if (!take(text, '['))
        return unexpected(next_mark(text), "a list");
    if (take(text, ']'))
        return true;
    do {
        if (!read_group(text, list))
            return false;
        if (list->length > pixels * (GROUP_HEAD + 2) / 2)
            return fail("has more groups than the limit for a picture of %zu pixels", pixels);
    } while (take(text, ','));
    return take(text, ']') || unexpected(next_mark(text), "\",\" or \"]\"");
}

/* Every coordinate as text with a comma after it. The last byte holds the length. */
static char numerals[MAX_SIDE][8];

static void spell_numerals(void)
{
    for (int value = 0; value < MAX_SIDE; value++) {
        const int digits = 1 + (value > 9) + (value > 99) + (value > 999) + (value > 9999);
        for (int i = digits - 1, rest = value; i >= 0; i--, rest /= 10)
            numerals[value][i] = (char)('0' + rest % 10);
        numerals[value][digits] = ',';
        numerals[value][7] = (char)(digits + 1);
    }
}

static char *put_number(char *at, int value)
{
    memcpy(at, numerals[value], sizeof *numerals);
    return at + numerals[value][7];
}

void groups_add_json(Buffer *buffer, GroupSpan groups)
{
    if (groups.at == groups.end)
        return;
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, spell_numerals);
    /* A word takes at most five digits and a comma; a group's size word pays for its brackets. */
    char *at = buffer_room(buffer, 6 * (size_t)(groups.end - groups.at) + sizeof *numerals);
    for (Group group; groups_next(&groups, &group);) {
        *at++ = ',';
        *at++ = '[';
        at = put_number(put_number(at, group.row), group.column);
        for (int i = 0; i < group.size; i++)
            at = put_number(at, group.pixels[i]);
        at[-1] = ']';
    }
    *at = '\0';
    buffer->length = (size_t)(at - buffer->text);
}
