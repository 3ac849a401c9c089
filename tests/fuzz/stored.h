/* The targets for what robots store. Each takes a path, as those in target.c do. */
#pragma once

#include <stdbool.h>

bool fuzz_frame(const char *path);
bool fuzz_mcap(const char *path);
