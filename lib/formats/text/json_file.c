#include "formats/text/json_file.h"

#include <ctype.h>
#include <string.h>

#include "base/limits.h"

static bool is_word_char(int c)
{
    return c >= 0 && (isalnum(c) || c == '.' || c == '-' || c == '+');
}

static bool too_long(const Buffer *compact)
{
    return compact->length > MAX_TEXT &&
           !fail("a JSON object is longer than the limit of %d bytes", MAX_TEXT);
}

static bool gather_string(Text *text, Buffer *compact)
{
    for (bool escaped = false; !too_long(compact);) {
        const int c = text_peek(text);
        if (c < ' ')
            return c != TEXT_ERROR && fail("a string is cut off, or holds a control character");
        buffer_add_char(compact, text_get(text));
        if (c == '"' && !escaped)
            return true;
        if (compact->length > 6 && !strcmp(compact->text + compact->length - 6, "\\u0000"))
            return fail("a string holds a NUL");
        escaped = c == '\\' && !escaped;
    }
    return false;
}

static bool ends_in_key(const Buffer *compact, const char *key)
{
    const size_t length = strlen(key);
    if (compact->length < length + 4)
        return false;
    const char *start = compact->text + compact->length - length - 4;
    return strchr("{,", start[0]) && start[1] == '"' && !strncmp(start + 2, key, length) &&
           start[length + 2] == '"';
}

static bool count_mark(int c, int *depth, int *values)
{
    *depth += (c == '{' || c == '[') - (c == '}' || c == ']');
    *values += c == ',' || c == '{' || c == '[';
    if (*depth > MAX_JSON_DEPTH)
        return fail("the JSON nests deeper than the limit of %d", MAX_JSON_DEPTH);
    return *values <= MAX_JSON_VALUES ||
           fail("a JSON object has more than the limit of %d values", MAX_JSON_VALUES);
}

/* Collects one object without its blanks and comments, within the limits. */
static bool gather(Text *text, const JsonBulk *bulk, Buffer *compact)
{
    int depth = 0, values = 0, last = 0;
    do {
        const bool apart = !is_word_char(text_peek(text));
        const int c = text_skip_space(text);
        if (c < 0)
            return c != TEXT_ERROR && fail("the JSON is cut off");
        if (apart && is_word_char(c) && is_word_char(last))
            return fail("two JSON values have no comma between them");
        buffer_add_char(compact, last = text_get(text));
        if (!count_mark(c, &depth, &values) || too_long(compact) ||
            (c == '"' && !gather_string(text, compact)))
            return false;
        if (c == ':' && depth == 1 && bulk && ends_in_key(compact, bulk->key)) {
            if (!bulk->read(text, bulk->context))
                return false;
            buffer_add(compact, "[]", 2);
        }
    } while (depth > 0);
    return true;
}

Next json_read(Text *text, const JsonBulk *bulk, JsonDocument *document)
{
    cJSON_Delete(document->root);
    document->root = NULL;
    buffer_clear(&document->compact);
    const int first = text_skip_space(text);
    document->line = text->line;
    if (first < 0)
        return first == TEXT_END ? NEXT_END : NEXT_ERROR;
    if (first != '{')
        return fail_next("%s: line %ld: has \"%c\" where a JSON object should begin", text->name,
                         text->line, first < 0x7f ? first : '?');
    const bool whole = gather(text, bulk, &document->compact);
    if (whole && (document->root = json_parse_object(document->compact.text)))
        return NEXT_OK;
    if (!text->failed)
        error_locate("%s: line %ld", text->name,
                     whole || text_peek(text) == TEXT_END ? document->line : text->line);
    return NEXT_ERROR;
}

bool json_read_only(Text *text, JsonDocument *document)
{
    const Next next = json_read(text, NULL, document);
    if (next != NEXT_OK)
        return next == NEXT_END && fail("%s: is empty, expected a JSON object", text->name);
    const int after = text_skip_space(text);
    return after == TEXT_END ||
           (after != TEXT_ERROR &&
            fail("%s: line %ld: has trailing text after the JSON object", text->name, text->line));
}

void json_free(JsonDocument *document)
{
    cJSON_Delete(document->root);
    document->root = NULL;
    buffer_free(&document->compact);
}
