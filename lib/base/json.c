/* Checked access to the values of a cJSON tree. */
#include "base/json.h"

#include <math.h>
#include <string.h>

#include "base/limits.h"
#include "base/number.h"

static bool mismatch(const cJSON *item, const char *what, const char *expected)
{
    char *found = cJSON_PrintUnformatted(item);
    const bool overflow = cJSON_IsNumber(item) && !isfinite(item->valuedouble);
    error_set(ERROR_INPUT, "\"%s\" is %.60s, expected %s", what,
              found && !overflow ? found : "too large", expected);
    cJSON_free(found);
    return false;
}

bool json_optional(const cJSON *object, const char *key, const cJSON **member)
{
    *member = NULL;
    if (!cJSON_IsObject(object))
        return fail("expected an object that holds \"%s\"", key);
    *member = cJSON_GetObjectItemCaseSensitive(object, key);
    const cJSON *other = *member ? NULL : cJSON_GetObjectItem(object, key);
    return !other ||
           fail("key \"%s\" is in the wrong letter case, expected \"%s\"", other->string, key);
}

bool json_required(const cJSON *object, const char *key, const cJSON **member)
{
    return json_optional(object, key, member) && (*member || fail("key \"%s\" is missing", key));
}

bool json_real(const cJSON *item, const char *what, double *value)
{
    if (!item)
        return true;
    if (!cJSON_IsNumber(item) || !isfinite(item->valuedouble))
        return mismatch(item, what, "a finite number");
    *value = item->valuedouble;
    return true;
}

bool json_int(const cJSON *item, const char *what, int low, int high, int *value)
{
    double real = *value;
    if (!item || !json_real(item, what, &real))
        return !item;
    if (real != floor(real) || real < low || real > high)
        return fail("\"%s\" is %.15g, expected a whole number from %d to %d", what, real, low,
                    high);
    *value = (int)real;
    return true;
}

bool json_bool(const cJSON *item, const char *what, bool *value)
{
    if (item && !cJSON_IsBool(item))
        return mismatch(item, what, "true or false");
    if (item)
        *value = cJSON_IsTrue(item);
    return true;
}

bool json_string(const cJSON *item, const char *what, const char **value)
{
    if (item && !cJSON_IsString(item))
        return mismatch(item, what, "a string");
    if (item)
        *value = item->valuestring;
    return true;
}

bool json_reals(const cJSON *item, const char *what, int count, double *values)
{
    if (!item)
        return true;
    if (!cJSON_IsArray(item))
        return mismatch(item, what, "a list of numbers");
    const int found = cJSON_GetArraySize(item);
    if (found != count)
        return fail("\"%s\" has %d numbers, expected %d%s", what, found, count,
                    found > count ? " (is there a decimal comma?)" : "");
    for (const cJSON *number = item->child; number; number = number->next)
        if (!json_real(number, what, values++))
            return false;
    return true;
}

bool json_span(const cJSON *item, const char *what, int high, int span[2])
{
    if (item && (!cJSON_IsArray(item) || cJSON_GetArraySize(item) != 2))
        return mismatch(item, what, "[first,last]");
    return !item || (json_int(item->child, what, 0, high, &span[0]) &&
                     json_int(item->child->next, what, span[0], high, &span[1]));
}

bool json_size(const cJSON *item, const char *what, int high, int size[2])
{
    double reals[2];
    return !item ||
           (json_reals(item, what, 2, reals) && json_int(item->child, what, 1, high, &size[0]) &&
            json_int(item->child->next, what, 1, high, &size[1]));
}

bool json_list(const cJSON *item, const char *what, int most)
{
    if (item && (!cJSON_IsArray(item) || !item->child))
        return mismatch(item, what, "a list that is not empty");
    return cJSON_GetArraySize(item) <= most ||
           fail("\"%s\" has %d items, over the limit of %d", what, cJSON_GetArraySize(item), most);
}

bool json_name(const cJSON *item, const char *what, char **name)
{
    if (!item)
        return true;
    Buffer text = {0};
    if (cJSON_IsNumber(item) && isfinite(item->valuedouble))
        buffer_add_real(&text, item->valuedouble);
    else if (cJSON_IsString(item) && *item->valuestring && strlen(item->valuestring) <= MAX_NAME)
        buffer_printf(&text, "%s", item->valuestring);
    else
        return mismatch(item, what, "a name of 1 to 255 bytes");
    *name = text.text;
    return true;
}
