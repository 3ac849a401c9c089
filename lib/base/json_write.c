/* JSON is written as text, because cJSON drops the last digits of a number and prints NaN as
 * null. */
#include "base/json.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/utf8.h"

void json_add_string(Buffer *buffer, const char *text)
{
    char *valid = as_utf8(text);
    cJSON *item = cJSON_CreateStringReference(valid);
    char *quoted = item ? cJSON_PrintUnformatted(item) : NULL;
    buffer_printf(buffer, "%s", (const char *)allocated(quoted));
    cJSON_free(quoted);
    cJSON_Delete(item);
    free(valid);
}

void json_add_comma(Buffer *buffer)
{
    if (buffer->length && !strchr("{[", buffer->text[buffer->length - 1]))
        buffer_add_char(buffer, ',');
}

void json_add_key(Buffer *buffer, const char *key)
{
    json_add_comma(buffer);
    buffer_printf(buffer, "\"%s\":", key);
}

void json_add_real(Buffer *buffer, const char *key, double value)
{
    json_add_key(buffer, key);
    if (isfinite(value))
        buffer_add_real(buffer, value);
    else
        json_add_string(buffer, isnan(value) ? "nan" : value > 0 ? "inf" : "-inf");
}

void json_add_text(Buffer *buffer, const char *key, const char *text)
{
    json_add_key(buffer, key);
    json_add_string(buffer, text);
}

/* The comma or brace that ends the member that begins here, in valid compact JSON. */
static const char *member_end(const char *c)
{
    int depth = 0;
    for (bool quoted = false; quoted || depth > 0 || (*c != ',' && *c != '}'); c++) {
        if (*c == '\\')
            c++;
        else if (*c == '"')
            quoted = !quoted;
        else if (!quoted)
            depth += (*c == '{' || *c == '[') - (*c == '}' || *c == ']');
    }
    return c;
}

void json_add_open_object(Buffer *buffer, const char *compact, const char *key)
{
    const size_t length = strlen(key);
    buffer_add_char(buffer, '{');
    for (const char *end = compact; *end != '}' && end[1] != '}';) {
        const char *member = end + 1;
        end = member_end(member);
        if (strncmp(member + 1, key, length) != 0 || member[length + 1] != '"') {
            json_add_comma(buffer);
            buffer_add(buffer, member, (size_t)(end - member));
        }
    }
}
