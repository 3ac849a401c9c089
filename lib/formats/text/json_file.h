/* JSON objects from a text, which may have comments and hold several. */
#pragma once

#include "base/json.h"
#include "formats/text/text.h"

/* A top-level member too large for cJSON's tree. `read` consumes its value from the text, and
 * the document holds [] in its place. */
typedef struct {
    const char *key;
    bool (*read)(Text *text, void *context);
    void *context;
} JsonBulk;

typedef struct {
    cJSON *root;
    Buffer compact; /* its text on one line, to be passed on with every digit kept */
    long line;      /* where it began */
} JsonDocument;

/* Reads the next object of the text, which may span lines, in place of the document's last. */
Next json_read(Text *text, const JsonBulk *bulk, JsonDocument *document);
/* Reads an object that is the whole of the text. */
bool json_read_only(Text *text, JsonDocument *document);
void json_free(JsonDocument *document);
