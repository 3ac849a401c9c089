#include "common/options.h"

#include <ctype.h>
#include <string.h>

#include "base/number.h"

enum { MOST_FLAGS = 64 }; /* more than any command has */

static const Option *given[MOST_FLAGS];

static void note_given(const Option *option)
{
    int i = 0;
    while (i < MOST_FLAGS - 1 && given[i] && given[i] != option)
        i++;
    given[i] = option;
}

static bool is_listed(const Option *option, const char *names)
{
    char word[48];
    snprintf(word, sizeof word, " %s ", option->name);
    return strstr(names, word);
}

bool options_given_besides(const char *names)
{
    for (int i = 0; i < MOST_FLAGS && given[i]; i++)
        if (!is_listed(given[i], names))
            return true;
    return false;
}

void options_warn_unused(const char *names, const char *when)
{
    for (int i = 0; i < MOST_FLAGS && given[i]; i++) {
        const size_t length = strlen(given[i]->name);
        for (const char *at = names; (at = strstr(at, given[i]->name)); at += length)
            if (!at[length] || at[length] == ' ')
                warn("%s has no effect %s", given[i]->name, when);
    }
}

static const Option *find(const Option *const *tables, const char *name, size_t length)
{
    for (; *tables; tables++)
        for (const Option *option = *tables; option->name; option++)
            if (strlen(option->name) == length && !strncmp(option->name, name, length))
                return option;
    return NULL;
}

static bool set_choice(const Option *option, const char *value)
{
    int index = 0;
    for (const char *word = option->value; *word; index++) {
        const size_t length = strcspn(word, "|");
        if (strlen(value) == length && !strncmp(word, value, length)) {
            *option->choice = index;
            return true;
        }
        word += length + (word[length] == '|');
    }
    return fail_usage("%s is \"%.60s\", expected %s", option->name, value, option->value);
}

static bool set(const Option *option, const char *value)
{
    if (option->text || option->list) {
        if (option->text)
            *option->text = value;
        else
            buffer_printf(option->list, "%s%s", option->list->length ? "," : "", value);
        return *value || fail_usage("%s is empty, expected %s", option->name, option->value);
    }
    if (option->choice)
        return set_choice(option, value);
    if (option->distance)
        return read_distance(value, option->name, option->distance) || fail_as_usage();
    double number;
    if (!read_real(value, option->name, &number))
        return fail_as_usage();
    if (number < option->low || number > option->high ||
        (option->integer && !parse_int(value, option->integer)))
        return fail_usage("%s is %.60s, expected a %snumber from %.10g to %.10g", option->name,
                          value, option->integer ? "whole " : "", option->low, option->high);
    if (option->real)
        *option->real = number;
    return true;
}

bool options_parse(const Option *const *tables, char **words, int *count)
{
    bool flags_ended = false;
    *count = 0;
    for (char **word = words; *word; word++) {
        const char *text = *word;
        if (flags_ended || text[0] != '-' || !text[1] || isdigit((unsigned char)text[1])) {
            words[(*count)++] = *word;
            continue;
        }
        if (!strcmp(text, "--")) {
            flags_ended = true;
            continue;
        }
        const size_t length = text[1] == '-' ? strcspn(text, "=") : 2;
        const Option *option = find(tables, text, length);
        const char *value = text[length] ? text + length + (text[1] == '-') : NULL;
        if (!option || (option->flag && value))
            return fail_usage("unknown option %.60s", text);
        note_given(option);
        if (option->flag)
            *option->flag = true;
        else if (!value && !word[1])
            return fail_usage("%s needs a value: %s", option->name, option->value);
        else if (!set(option, value ? value : *++word))
            return false;
    }
    return true;
}

static void print_option(const Option *option, FILE *stream)
{
    enum { COLUMN = 26 };
    const int used = fprintf(stream, "  %s %s", option->name, option->value ? option->value : "");
    if (used >= COLUMN)
        fputc('\n', stream);
    fprintf(stream, "%*s%s\n", used >= COLUMN ? COLUMN : COLUMN - used, "", option->help);
}

void options_print(const Option *const *tables, const char *first, FILE *stream)
{
    if (first)
        fprintf(stream, "\nMost runs need only these:\n");
    for (const char *name = first ? first + 1 : ""; *name; name = strchr(name, ' ') + 1)
        print_option(find(tables, name, strcspn(name, " ")), stream);
    const char *heading = "Options";
    for (; *tables; tables++)
        for (const Option *option = *tables; option->name; option++) {
            if (!*option->name) {
                heading = option->help;
            } else if (option->help && !(first && is_listed(option, first))) {
                if (heading)
                    fprintf(stream, "\n%s:\n", heading);
                heading = NULL;
                print_option(option, stream);
            }
        }
}
