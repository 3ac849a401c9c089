/* A text with a time in seconds on each line. */
#pragma once

#include "base/times.h"
#include "formats/text/text.h"

/* Adds the next time. */
Next times_read_next(Text *text, Times *times);
bool times_read_all(Text *text, Times *times);
