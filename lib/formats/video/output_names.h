/* What an output's name promises. */
#pragma once

#include <stdbool.h>

/* Whether the name ends in one of these extensions, each of which has a blank before and after it.
 */
bool has_extension(const char *path, const char *extensions);
/* Fails if it names a known format that no command writes. */
bool check_writable_name(const char *path);

#define RAW_EXTENSIONS " .raw .yuv .gray "
#define HEVC_EXTENSIONS " .hevc .h265 .265 "
