/* Picture files that appear together or not at all: one, or the numbered ones of a pattern. */
#pragma once

#include "base/output.h"

typedef struct PictureFiles PictureFiles;

/* `output` takes the one picture, and is NULL if the name is a pattern. */
PictureFiles *picture_files_new(Output *output, const char *name);
void picture_files_free(PictureFiles *files);
bool picture_files_add(PictureFiles *files, const Buffer *file);
bool picture_files_finish(PictureFiles *files);
