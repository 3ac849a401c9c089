/* Joins containers without coding their video again. */
#pragma once

#include "base/output.h"

/* Whether each file is one video stream, and they agree so that `name` can hold them as one. */
bool can_splice(char *const *paths, int count, const char *name);
bool splice_files(char *const *paths, int count, const Output *output, const char *name);
