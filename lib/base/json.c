#include "base/json.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <string.h>

#include "base/limits.h"
#include "base/number.h"
#include "base/utf8.h"

static int compare_keys(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static bool check_keys(const cJSON *item)
{
    bool ok = true;
    if (cJSON_IsObject(item)) {
        const char **keys = allocate((size_t)cJSON_GetArraySize(item), sizeof *keys);
        size_t count = 0;
        for (const cJSON *member = item->child; member; member = member->next)
            keys[count++] = member->string;
        qsort(keys, count, sizeof *keys, compare_keys);
        for (size_t i = 1; ok && i < count; i++)
            ok = strcmp(keys[i - 1], keys[i]) != 0 || fail("duplicate key \"%.60s\"", keys[i]);
        release(keys);
    }
    for (const cJSON *child = item->child; ok && child; child = child->next)
        ok = check_keys(child);
    return ok;
}

/* cJSON tells only where it stopped. These are the usual causes. */
static bool explain(const char *start, const char *stop)
{
    const char *from = stop - start > 24 ? stop - 24 : start;
    for (const char *c = stop - start > 3 ? stop - 3 : start + 1; c <= stop && *c; c++)
        if (*c == ',' && isdigit((unsigned char)c[-1]) && isdigit((unsigned char)c[1]))
            return fail("a number has a decimal comma near '%.40s'; JSON needs a point", from);
    for (const char *c = stop - start > 2 ? stop - 2 : start; c <= stop + 1 && *c; c++) {
        if (!strncmp(c, "Infinity", 8) || !strncmp(c, "NaN", 3))
            return fail("has %s near '%.40s', which Python writes but JSON lacks; %s",
                        *c == 'I' ? "Infinity" : "NaN", from,
                        *c == 'I' ? "write \"inf\", in quotes" : "leave the key out");
        if (*c == ',' && (c[1] == '}' || c[1] == ']'))
            return fail("has a trailing comma near '%.40s', which JSON does not allow", from);
    }
    return fail("is not valid JSON near '%.40s'", from);
}

static void delete_tree(void *root)
{
    cJSON_Delete(root);
}

cJSON *json_parse_object(const char *text)
{
    const char *stop = text;
    errno = 0;
    cJSON *root = *text == '{' ? cJSON_ParseWithOpts(text, &stop, true) : NULL;
    if (!root && errno == ENOMEM)
        allocated(NULL);
    scope_hold(root, delete_tree);
    if (*text != '{' ? fail("is not a JSON object") : root ? check_keys(root) : explain(text, stop))
        return root;
    json_delete(root);
    return NULL;
}

void json_delete(cJSON *root)
{
    scope_drop(root);
    cJSON_Delete(root);
}

static bool mismatch(JsonValue json, const char *expected)
{
    char *found = cJSON_PrintUnformatted(json.item);
    const bool overflow = cJSON_IsNumber(json.item) && !isfinite(json.item->valuedouble);
    error_set(ERROR_INPUT, "\"%s\" is %.60s, expected %s", json.name,
              found && !overflow ? found : "too large", expected);
    cJSON_free(found);
    return false;
}

JsonValue json_optional(const cJSON *object, const char *key)
{
    if (!cJSON_IsObject(object))
        return (JsonValue){NULL, key, fail("expected an object that holds \"%s\"", key)};
    const cJSON *item = cJSON_GetObjectItemCaseSensitive(object, key),
                *other = item ? NULL : cJSON_GetObjectItem(object, key);
    return (JsonValue){item, key,
                       !other || fail("key \"%s\" is in the wrong letter case, expected \"%s\"",
                                      other->string, key)};
}

JsonValue json_required(const cJSON *object, const char *key)
{
    JsonValue json = json_optional(object, key);
    json.ok = json.ok && (json.item || fail("key \"%s\" is missing", key));
    return json;
}

bool json_real(JsonValue json, double *value)
{
    if (json.item && !(cJSON_IsNumber(json.item) && isfinite(json.item->valuedouble)))
        return mismatch(json, "a finite number");
    if (json.item)
        *value = json.item->valuedouble;
    return json.ok;
}

bool json_int(JsonValue json, int low, int high, int *value)
{
    double real = *value;
    if (!json.item || !json_real(json, &real))
        return !json.item && json.ok;
    if (real != floor(real) || real < low || real > high)
        return fail("\"%s\" is %.15g, expected a whole number from %d to %d", json.name, real, low,
                    high);
    *value = (int)real;
    return true;
}

bool json_bool(JsonValue json, bool *value)
{
    if (json.item)
        *value = cJSON_IsTrue(json.item);
    return json.ok && (!json.item || cJSON_IsBool(json.item) || mismatch(json, "true or false"));
}

bool json_string(JsonValue json, const char **value)
{
    if (cJSON_IsString(json.item))
        *value = json.item->valuestring;
    return json.ok && (!json.item || cJSON_IsString(json.item) || mismatch(json, "a string"));
}

bool json_reals(JsonValue json, int count, double *values)
{
    if (!json.item)
        return json.ok;
    if (!cJSON_IsArray(json.item))
        return mismatch(json, "a list of numbers");
    const int found = cJSON_GetArraySize(json.item);
    if (found != count)
        return fail("\"%s\" has %d numbers, expected %d%s", json.name, found, count,
                    found > count ? " (is there a decimal comma?)" : "");
    for (const cJSON *number = json.item->child; number; number = number->next)
        if (!json_real(json_named(number, json.name), values++))
            return false;
    return true;
}

bool json_span(JsonValue json, int high, int span[2])
{
    if (!json.item)
        return json.ok;
    if (!cJSON_IsArray(json.item) || cJSON_GetArraySize(json.item) != 2)
        return mismatch(json, "[first,last]");
    return json_int(json_named(json.item->child, json.name), 0, high, &span[0]) &&
           json_int(json_named(json.item->child->next, json.name), span[0], high, &span[1]);
}

bool json_size(JsonValue json, int high, int size[2])
{
    double reals[2];
    return json_reals(json, 2, reals) &&
           (!json.item ||
            (json_int(json_named(json.item->child, json.name), 1, high, &size[0]) &&
             json_int(json_named(json.item->child->next, json.name), 1, high, &size[1])));
}

bool json_list(JsonValue json, int most)
{
    const int count = cJSON_GetArraySize(json.item);
    if (json.item && (!cJSON_IsArray(json.item) || !count))
        return mismatch(json, "a list that is not empty");
    return json.ok && (count <= most ||
                       fail("\"%s\" has %d items, over the limit of %d", json.name, count, most));
}

bool json_name(JsonValue json, char **name)
{
    const cJSON *item = json.item;
    Buffer text = {0};
    if (!item)
        return json.ok;
    if (cJSON_IsNumber(item) && isfinite(item->valuedouble))
        buffer_add_real(&text, item->valuedouble);
    else if (cJSON_IsString(item) && *item->valuestring && strlen(item->valuestring) <= MAX_NAME)
        buffer_printf(&text, "%s", item->valuestring);
    else
        return mismatch(json, "a name of 1 to 255 bytes");
    *name = text.text;
    return true;
}

/* JSON is written as text, because cJSON drops the last digits of a number and prints NaN as
 * null. */

static void json_add_string(Buffer *buffer, const char *text)
{
    char *valid = as_utf8(text);
    char *quoted =
        allocated(cJSON_PrintUnformatted(&(cJSON){.type = cJSON_String, .valuestring = valid}));
    buffer_printf(buffer, "%s", quoted);
    release(quoted);
    release(valid);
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
