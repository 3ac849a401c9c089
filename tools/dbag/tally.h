/* What happened to the messages of each topic, for dbag's last line. */
#pragma once

#include "formats/mcap/fields.h"

/* Starts zeroed. */
typedef struct {
    struct Count *counts;
    size_t count, capacity;
    uint64_t others; /* messages that are no images */
} Tally;

/* `why` an image was left alone, or NULL if it went from `before` to `after` bytes. */
void tally_add(Tally *tally, Bytes topic, const char *why, bool lossy, size_t before, size_t after);
/* Says it all in one line. The sizes are those of the files. */
void tally_print(const Tally *tally, int64_t before, int64_t after);
void tally_free(Tally *tally);
