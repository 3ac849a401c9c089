/* Picture files that appear together or not at all: one, or the numbered ones of a pattern. */
#pragma once

#include "base/output.h"

typedef struct Album Album;

/* `output` takes the one picture, and is NULL if the name is a pattern. */
Album *album_new(Output *output, const char *name);
void album_free(Album *album);
bool album_add(Album *album, const Buffer *file);
bool album_finish(Album *album);
