#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Whether the parser accepts the file. */
bool fuzz_file(const char *path);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
