/* Labels and file names may be any bytes; JSON and SVG must be UTF-8. */
#pragma once

/* A copy in which bytes that are not UTF-8 have been taken for Latin-1. The caller frees it. */
char *as_utf8(const char *text);
