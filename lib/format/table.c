#include "format/table.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "base/limits.h"
#include "base/number.h"
#include "format/text.h"

enum { MAX_CELLS = 256 };

typedef struct {
    char *cells[MAX_CELLS];
    int count; /* up to the last that is not empty */
} Cells;

typedef struct {
    int rate, psnr; /* columns; -1 until a header or the first row settles them */
    int width;      /* of the header, or 0 */
    int separator;  /* of the first row of numbers, or 0 */
    bool decimal_comma, decimal_point;
} Layout;

/* Semicolons and tabs come before commas, which may then be decimal commas. So do blanks that
 * stand between two numbers. */
static int separator_of(const char *line)
{
    bool quoted = false, comma = false, blank = false;
    int found = 0;
    for (const char *c = line; *c && (quoted || *c != '#'); c++) {
        quoted ^= *c == '"';
        if (quoted)
            continue;
        if (*c == ';' || (*c == '\t' && !found && c > line && c[-1] != ',' &&
                          !strchr(",#", c[strspn(c, " \t")])))
            found = *c == ';' ? ';' : '\t';
        comma |= *c == ',';
        blank |= c > line && *c == ' ' && isdigit((unsigned char)c[-1]) &&
                 isdigit((unsigned char)c[strspn(c, " ")]);
    }
    return found ? found : comma && !blank ? ',' : ' ';
}

static bool split(char *line, int separator, Cells *cells)
{
    char *cell = line, *to = line;
    int index = 0;
    cells->count = 0;
    for (bool quoted = false, ended = false; !ended; line++) {
        const char c = *line;
        ended = !c || (!quoted && (c == '#' || (c == '/' && line[1] == '/')));
        if (c == '"')
            quoted = !quoted;
        else if (!ended && (quoted || c != separator))
            *to++ = c;
        else if (ended || separator != ' ' || to > cell) {
            *to++ = '\0';
            if (index == MAX_CELLS)
                return fail("has more than the limit of %d columns", MAX_CELLS);
            cells->cells[index++] = trim(cell);
            cells->count = *cells->cells[index - 1] ? index : cells->count;
            cell = to;
        }
    }
    return true;
}

static bool begins_as_number(const char *cell)
{
    return isdigit((unsigned char)cell[strspn(cell, "+-.")]);
}

static bool names_rate(const char *cell)
{
    static const char *const words[] = {"rate", "bps", "bit", "byte", "size", "bpp", "b/s"};
    for (int i = 0; i < COUNT(words); i++)
        if (strcasestr(cell, words[i]))
            return true;
    return false;
}

/* A line of words above the numbers is a title or a header. The last that names a column wins. */
static void read_header(const Cells *cells, Layout *layout)
{
    int rate = -1, psnr = -1, filled = 0, others[2] = {-1, -1};
    for (int i = cells->count - 1; i >= 0; i--) {
        const char *cell = cells->cells[i];
        if (strcasestr(cell, "psnr") || !strcasecmp(cell, "db"))
            psnr = i;
        else if (names_rate(cell))
            rate = i;
        if (*cell && filled++ < 2)
            others[filled - 1] = i;
    }
    if (filled == 2 && (rate < 0) != (psnr < 0))
        *(rate < 0 ? &rate : &psnr) = others[0] + others[1] - max_int(rate, psnr);
    if (rate >= 0 && psnr >= 0)
        *layout = (Layout){.rate = rate, .psnr = psnr, .width = cells->count};
}

static bool read_number(char *cell, const char *what, Layout *layout, double *value)
{
    char *comma = strchr(cell, ',');
    layout->decimal_point |= strchr(cell, '.') != NULL;
    if (comma && !strchr(cell, '.') && !strchr(comma + 1, ',')) {
        /* 1,234 could be either, unless another number has shown what the comma means. */
        layout->decimal_comma |=
            strlen(comma + 1) != 3 || comma - cell > 3 || *cell == '0' || !strcmp(what, "the PSNR");
        if (layout->decimal_comma)
            *comma = '.';
    }
    if (layout->decimal_comma && layout->decimal_point)
        return fail("%s \"%.60s\": the table mixes decimal commas and points", what, cell);
    return read_real(cell, what, value);
}

static bool find_columns(const Cells *cells, Layout *layout)
{
    int filled = 0, first = 0;
    for (int i = cells->count - 1; i >= 0; i--)
        if (*cells->cells[i]) {
            filled++;
            first = i;
        }
    /* With blanks between, a name of two words throws the header's count off. */
    if (layout->separator == ' ' && layout->width > cells->count && filled == 2) {
        *layout = (Layout){layout->rate > layout->psnr, layout->rate < layout->psnr, 2, ' ',
                           layout->decimal_comma,       layout->decimal_point};
    } else if (layout->rate < 0 && filled == 2) {
        layout->rate = first;
        layout->psnr = cells->count - 1;
        layout->width = cells->count;
    }
    if (layout->rate >= 0 && cells->count <= layout->width &&
        cells->count > max_int(layout->rate, layout->psnr) &&
        (layout->separator != ' ' || cells->count == layout->width))
        return true;
    return fail("has %d values, expected a rate and a PSNR, or columns that a header names so%s",
                filled,
                filled > 2 && layout->separator == ',' ? " (is there a decimal comma?)" : "");
}

/* A spreadsheet's #N/A or #DIV/0! must not pass for a comment, or its row would go missing. */
static bool check_error_cell(const char *line)
{
    const char *mark = strchr(line, '#');
    if (!mark)
        return true;
    const size_t length = 1 + strspn(mark + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    const bool error =
        length > 3 && (mark[length] == '!' || mark[length] == '?' || memchr(mark, '/', length));
    return !error || fail("has the spreadsheet error %.*s in place of a number",
                          (int)length + (mark[length] == '!'), mark);
}

static bool read_line(char *line, long number, Layout *layout, Curve *curve)
{
    Cells cells;
    int separator = separator_of(line);
    /* Tabs that only line the columns up are blanks. */
    if (separator == ' ' ||
        (separator == '\t' && (strstr(line, "\t\t") || *line == '\t') && !strchr(line, '"'))) {
        separator = ' ';
        for (char *tab = line; (tab = strchr(tab, '\t'));)
            *tab = ' ';
    }
    if (!check_error_cell(line) || !split(line, separator, &cells))
        return false;
    int numbers = 0, words = 0;
    for (int i = 0; i < cells.count; i++)
        *(begins_as_number(cells.cells[i]) ? &numbers : &words) += *cells.cells[i] != '\0';
    if (!numbers && !words)
        return true;
    /* Above the first row, a line counts as one if it begins with a number or has a header. */
    const bool row = numbers && (layout->width || !words || begins_as_number(cells.cells[0]) ||
                                 (cells.count == 2 && separator != ' '));
    if (!curve->count && !row) {
        read_header(&cells, layout);
        return true;
    }
    layout->separator = separator;
    Point point = {.line = number};
    if (!find_columns(&cells, layout) ||
        !read_number(cells.cells[layout->psnr], "the PSNR", layout, &point.psnr) ||
        !read_number(cells.cells[layout->rate], "the rate", layout, &point.rate))
        return false;
    if (point.rate <= 0 || fabs(point.psnr) > 1000)
        return fail("has the rate %g and the PSNR %g, expected a rate above 0 and then dB",
                    point.rate, point.psnr);
    if (curve->count == MAX_ROWS)
        return fail("is past the limit of %d rows", MAX_ROWS);
    curve->points = reserve(curve->points, &curve->capacity, curve->count + 1, sizeof point);
    curve->points[curve->count++] = point;
    return true;
}

bool table_read(const char *path, Curve *curve)
{
    Text *text = text_open(path);
    if (!text)
        return false;
    curve->name = copy_string(text->name);
    Layout layout = {.rate = -1, .psnr = -1};
    Buffer line = {0};
    long number;
    Next next;
    while ((next = text_line(text, &line, &number)) == NEXT_OK)
        if (!read_line(line.text, number, &layout, curve)) {
            error_locate("%s: line %ld", text->name, number);
            break;
        }
    buffer_free(&line);
    text_close(text);
    return next == NEXT_END;
}
