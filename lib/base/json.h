/* JSON through cJSON, with guards where cJSON is lenient: trailing rubbish, duplicate keys, keys
 * in the wrong letter case, and numbers that are not finite. */
#pragma once

#include <cjson/cJSON.h>

#include "base/memory.h"

/* An object that is the whole of a string, for the caller to delete. */
cJSON *json_parse_object(const char *text);
void json_delete(cJSON *root);

/* A value with its name for messages. An optional member that is absent has no item. */
typedef struct {
    const cJSON *item;
    const char *name;
    bool ok; /* or else looking it up has failed, and has set the error */
} JsonValue;

/* Both fail if the key stands there in another letter case. */
JsonValue json_optional(const cJSON *object, const char *key);
JsonValue json_required(const cJSON *object, const char *key);

static inline JsonValue json_named(const cJSON *item, const char *name)
{
    return (JsonValue){item, name, true};
}

/* These check one value. An absent one passes, and leaves the result as it was. */
bool json_real(JsonValue json, double *value);
bool json_int(JsonValue json, int low, int high, int *value);
bool json_bool(JsonValue json, bool *value);
bool json_string(JsonValue json, const char **value);
bool json_reals(JsonValue json, int count, double *values);
/* A first and a last, such as [0,249]. */
bool json_span(JsonValue json, int high, int span[2]);
/* A width and a height, each from 1. */
bool json_size(JsonValue json, int high, int size[2]);
bool json_list(JsonValue json, int most);
/* A view's name: a string, or a number as it would be typed. The caller frees it. */
bool json_name(JsonValue json, char **name);

/* Adds `,"key":value`, without the comma after an opening brace. A value that is not finite
 * becomes the string "inf", "-inf" or "nan". */
void json_add_real(Buffer *buffer, const char *key, double value);
void json_add_text(Buffer *buffer, const char *key, const char *text);
void json_add_key(Buffer *buffer, const char *key);
/* Adds the comma that an item needs unless it is the first of its list or object. */
void json_add_comma(Buffer *buffer);
/* Adds a compact object without the member `key` and without its closing brace. */
void json_add_open_object(Buffer *buffer, const char *compact, const char *key);
