/* JSON through cJSON, with guards where cJSON is lenient: trailing rubbish, duplicate keys, keys
 * in the wrong letter case, and numbers that are not finite. */
#pragma once

#include <cjson/cJSON.h>

#include "base/memory.h"

/* An object that is the whole of a string, for the caller to delete. */
cJSON *json_parse_object(const char *text);

/* Sets `*member`, to NULL if it is absent. Fails if the key stands there in another case. */
bool json_optional(const cJSON *object, const char *key, const cJSON **member);
bool json_required(const cJSON *object, const char *key, const cJSON **member);

/* These check one value; `what` names it in the error. NULL, an absent optional member, passes
 * and leaves the result as it was. */
bool json_real(const cJSON *item, const char *what, double *value);
bool json_int(const cJSON *item, const char *what, int low, int high, int *value);
bool json_bool(const cJSON *item, const char *what, bool *value);
bool json_string(const cJSON *item, const char *what, const char **value);
bool json_reals(const cJSON *item, const char *what, int count, double *values);
/* A first and a last, such as [0,249]. */
bool json_span(const cJSON *item, const char *what, int high, int span[2]);
/* A width and a height, each from 1. */
bool json_size(const cJSON *item, const char *what, int high, int size[2]);
bool json_list(const cJSON *item, const char *what, int most);
/* A view's name: a string, or a number as it would be typed. The caller frees it. */
bool json_name(const cJSON *item, const char *what, char **name);

/* Adds a quoted and escaped string. */
void json_add_string(Buffer *buffer, const char *text);
/* Adds `,"key":value`, without the comma after an opening brace. A value that is not finite
 * becomes the string "inf", "-inf" or "nan". */
void json_add_real(Buffer *buffer, const char *key, double value);
void json_add_text(Buffer *buffer, const char *key, const char *text);
void json_add_key(Buffer *buffer, const char *key);
/* Adds the comma that an item needs unless it is the first of its list or object. */
void json_add_comma(Buffer *buffer);
/* Adds a compact object without the member `key` and without its closing brace. */
void json_add_open_object(Buffer *buffer, const char *compact, const char *key);
