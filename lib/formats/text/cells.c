#include "formats/text/cells.h"

#include <string.h>

#include "base/number.h"

#include "formats/text/text.h"

static const char number_chars[] = "0123456789+-.,eE";

static bool is_number(const char *cell)
{
    static const char *const failed[] = {"nan", "inf", "infinity", "na", "n/a", "null", "none"};
    for (int i = 0; i < COUNT(failed); i++)
        if (!strcasecmp(cell + (*cell == '-'), failed[i]))
            return true;
    return strpbrk(cell, "0123456789") && !cell[strspn(cell, number_chars)];
}

/* Semicolons and tabs come before commas, which may then be decimal commas. So do blanks, if they
 * stand between numbers and nothing else. */
static int separator_of(const char *line)
{
    bool quoted = false, tab = false, comma = false, blank = false, words = false;
    line += strspn(line, " \t");
    for (const char *c = line; *c && (quoted || *c != '#'); c++) {
        quoted ^= *c == '"';
        if (quoted)
            continue;
        if (*c == ';')
            return ';';
        const bool space = *c == ' ' || *c == '\t';
        const bool parts = space && c[-1] != ',' && !strchr(",#", c[strspn(c, " \t")]);
        tab |= parts && *c == '\t';
        blank |= parts && c[-1] != ' ' && c[-1] != '\t';
        comma |= *c == ',';
        words |= !space && !strchr(number_chars, *c);
    }
    return tab ? '\t' : comma && (words || !blank) ? ',' : ' ';
}

/* #N/A, #DIV/0!, #NV or ####### must not pass for a comment, or its row would go missing. */
static bool check_error_value(const char *line)
{
    const char *mark = strchr(line, '#'), *end = mark ? mark + 1 : NULL;
    while (end && ((*end >= 'A' && *end <= 'Z') || *end & 0x80 || (*end && strchr("#/!?", *end)) ||
                   (*end == '0' && end[-1] == '/')))
        end++;
    if (!mark || end - mark < 3)
        return true;
    const bool signed_off =
        end[-1] == '!' || end[-1] == '?' || memchr(mark, '/', (size_t)(end - mark));
    const bool is_cell = mark == line ? *end && strchr(",;\t", *end)
                                      : strchr(",;\t", mark[-1]) && strchr(",;\t", *end);
    return !(signed_off || is_cell) ||
           fail("has the spreadsheet error %.*s in place of a number", (int)(end - mark), mark);
}

bool cells_split(char *line, Cells *cells)
{
    if (!check_error_value(line))
        return false;
    *cells = (Cells){.separator = separator_of(line)};
    char *cell = line, *to = line;
    int index = 0;
    for (bool quoted = false, ended = false; !ended; line++) {
        const char c = *line;
        const bool parts = c == cells->separator || (c == '\t' && cells->separator == ' ');
        ended = !c || (!quoted && (c == '#' || (c == '/' && line[1] == '/')));
        if (c == '"')
            quoted = !quoted;
        else if (!ended && (quoted || !parts))
            *to++ = c;
        else if (ended || cells->separator != ' ' || to > cell) {
            *to++ = '\0';
            if (index == MAX_CELLS)
                return fail("has more than the limit of %d columns", MAX_CELLS);
            cells->cells[index++] = cell = trim(cell);
            cells->count = *cell ? index : cells->count;
            cells->filled += *cell != '\0';
            cells->numbers += is_number(cell);
            cell = to;
        }
    }
    return true;
}

void cells_drop_empty(Cells *cells)
{
    int kept = 0;
    for (int i = 0; i < cells->count; i++)
        if (*cells->cells[i])
            cells->cells[kept++] = cells->cells[i];
    cells->count = kept;
}
