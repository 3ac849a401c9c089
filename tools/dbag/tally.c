#include "dbag/tally.h"

#include <inttypes.h>

#include "common/command.h"

/* Damaged images can each have an encoding of their own. */
enum { MOST_COUNTS = 1000 };

typedef struct Count {
    Bytes topic;
    char *why; /* empty for images that were changed */
    bool lossy;
    uint64_t images, before, after;
} Count;

void tally_add(Tally *tally, Bytes topic, const char *why, bool lossy, size_t before, size_t after)
{
    size_t i = 0;
    lossy = lossy && !why;
    for (; i < tally->count; i++) {
        const Count *known = &tally->counts[i];
        if (known->lossy == lossy && bytes_equal(known->topic, topic) &&
            !strcmp(known->why, why ? why : ""))
            break;
    }
    if (i == tally->count && why && i >= MOST_COUNTS) {
        tally->others++;
        return;
    }
    if (i == tally->count) {
        tally->counts =
            reserve(tally->counts, &tally->capacity, ++tally->count, sizeof *tally->counts);
        tally->counts[i] = (Count){topic, copy_string(why ? why : ""), lossy, 0, 0, 0};
    }
    tally->counts[i].images++;
    tally->counts[i].before += before;
    tally->counts[i].after += after;
}

static void add_size(Buffer *line, double bytes)
{
    static const char *const units[] = {"bytes", "kB", "MB", "GB", "TB"};
    int unit = 0;
    for (; bytes >= 999.5 && unit + 1 < COUNT(units); unit++)
        bytes /= 1000;
    buffer_printf(line, "%.3g %s", bytes, units[unit]);
}

static void add_change(Buffer *line, double before, double after)
{
    add_size(line, before);
    buffer_printf(line, " to ");
    add_size(line, after);
    if (after < before)
        buffer_printf(line, ", %d%% saved", (int)(100 * (before - after) / before));
}

void tally_print(const Tally *tally, int64_t before, int64_t after)
{
    Buffer line = {0};
    for (int left = 0; left < 2; left++)
        for (size_t i = 0; i < tally->count; i++) {
            const Count *count = &tally->counts[i];
            if (left != (*count->why != '\0'))
                continue;
            buffer_printf(&line, "%.*s: %" PRIu64 " image%s ", SHOWN(count->topic), count->images,
                          count->images == 1 ? "" : "s");
            if (left) {
                buffer_printf(&line, "left alone (%s); ", count->why);
                continue;
            }
            buffer_printf(&line, "%s, ", count->lossy ? "within the tolerance" : "exactly");
            add_change(&line, (double)count->before, (double)count->after);
            buffer_printf(&line, "; ");
        }
    if (tally->others)
        buffer_printf(&line, "%" PRIu64 " other message%s left alone (no ROS image); ",
                      tally->others, tally->others == 1 ? "" : "s");
    buffer_printf(&line, "the file: ");
    add_change(&line, (double)before, (double)after);
    for (char *c = line.text; *c; c++)
        if ((unsigned char)*c < ' ' || *c == 0x7f)
            *c = '?';
    command_say(line.text);
    buffer_free(&line);
}

void tally_free(Tally *tally)
{
    for (size_t i = 0; i < tally->count; i++)
        release(tally->counts[i].why);
    release(tally->counts);
}
