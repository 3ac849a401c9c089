#include "formats/camera/pose_trace.h"

#include <string.h>

#include "base/limits.h"
#include "base/number.h"
#include "formats/text/cells.h"
#include "formats/text/text.h"

#define HEADER "X,Y,Z,Yaw,Pitch,Roll"

enum { VALUES = 6 };
static const char *const names[VALUES] = {"X", "Y", "Z", "Yaw", "Pitch", "Roll"};

typedef struct {
    PoseTrace *trace;
    size_t capacity;
    int width; /* of the header; 0 until that is found */
    int columns[VALUES];
    bool decimal_commas; /* some comma can be nothing else */
    long doubtful_line;  /* the first with a comma that could mark thousands */
} Reader;

/* Passes over a title. */
static bool read_header(Reader *reader, const Cells *cells)
{
    int found = 0, missing = 0;
    for (int value = VALUES - 1; value >= 0; value--) {
        int count = 0;
        for (int i = 0; i < cells->count; i++)
            if (!strcasecmp(cells->cells[i], names[value])) {
                reader->columns[value] = i;
                count++;
            }
        if (count > 1)
            return fail("the header has the column %s twice", names[value]);
        found += count;
        missing = count ? missing : value;
    }
    if (found == VALUES)
        reader->width = cells->count;
    else if (found >= VALUES / 2)
        return fail("the header has no column %s, expected " HEADER, names[missing]);
    else if (cells->numbers >= VALUES)
        return fail("has numbers before the header " HEADER);
    return true;
}

static bool read_value(Reader *reader, char *cell, const char *name, long line, double *value)
{
    char *comma = strchr(cell, ',');
    if (!comma)
        return read_real(cell, name, value);
    const char *digits = cell + strspn(cell, "+-");
    const bool doubtful =
        *digits != '0' && comma > digits && comma - digits <= 3 && strlen(comma) == 4;
    reader->decimal_commas |= !doubtful;
    if (doubtful && !reader->doubtful_line)
        reader->doubtful_line = line;
    *comma = '.';
    if (parse_real(cell, value))
        return true;
    *comma = ',';
    return read_real(cell, name, value);
}

static bool read_pose(Reader *reader, Cells *cells, long line)
{
    PoseTrace *trace = reader->trace;
    /* Blanks cannot mark an empty cell, so a short row of them would slip into other columns. */
    if (cells->count > reader->width || (cells->separator == ' ' && cells->count < reader->width))
        return fail("has %d values, but the header has %d%s", cells->count, reader->width,
                    cells->count > reader->width ? " (is there a decimal comma?)" : "");
    if (trace->count == MAX_ROWS)
        return fail("is over the limit of %d poses", MAX_ROWS);
    Pose pose;
    for (int value = 0; value < VALUES; value++) {
        const int column = reader->columns[value];
        if (column >= cells->count || !*cells->cells[column])
            return fail("has no value for %s", names[value]);
        if (!read_value(reader, cells->cells[column], names[value], line,
                        value < 3 ? &pose.position[value] : &pose.degrees[value - 3]))
            return false;
    }
    trace->poses = reserve(trace->poses, &reader->capacity, trace->count + 1, sizeof pose);
    trace->poses[trace->count++] = pose;
    return true;
}

static bool read_rows(Text *text, Reader *reader)
{
    Buffer line = {0};
    Cells cells;
    long number;
    Next next = NEXT_OK;
    bool ok = true;
    while (ok && (next = text_line(text, &line, &number)) == NEXT_OK)
        ok = cells_split(line.text, &cells) &&
             (!cells.filled ||
              (reader->width ? read_pose(reader, &cells, number) : read_header(reader, &cells)));
    buffer_free(&line);
    if (!ok)
        return fail_at("%s: line %ld", text->name, number);
    if (next == NEXT_ERROR)
        return false;
    if (reader->doubtful_line && !reader->decimal_commas)
        return fail("%s: line %ld: a comma could be a decimal comma or a thousands mark; write "
                    "numbers like 1234.5",
                    text->name, reader->doubtful_line);
    return reader->trace->count || fail("%s: has no %s", text->name,
                                        reader->width ? "pose after its header" : "header " HEADER);
}

bool pose_trace_read(const char *path, PoseTrace *trace)
{
    *trace = (PoseTrace){0};
    Text *text = text_open(path);
    const bool ok = text && read_rows(text, &(Reader){.trace = trace});
    text_close(text);
    return ok;
}
