/* A file in TMPDIR that has no name, and so goes however the process ends. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    int descriptor;
    const char *folder;
} ScratchFile;

bool scratch_file_open(ScratchFile *file);
void scratch_file_close(ScratchFile *file);
bool scratch_file_write(const ScratchFile *file, int64_t at, const uint8_t *bytes, size_t count);
bool scratch_file_read(const ScratchFile *file, int64_t at, uint8_t *bytes, size_t count);
