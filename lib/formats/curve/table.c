#include "formats/curve/table.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/limits.h"
#include "base/number.h"
#include "formats/text/cells.h"
#include "formats/text/text.h"

typedef struct {
    int width;          /* 0 if there is no header */
    int rate, psnr, qp; /* the last is -1 if there is none */
    char choice[200];   /* which were taken, where there were several */
    bool plain;         /* a row may be just the two numbers, in the order of these columns */
    bool packed;        /* empty cells only line the columns up */
} Header;

typedef struct {
    Header header;
    Header comment; /* believed only by rows that have no other way to be read */
    bool decimal_comma, decimal_point;
    long doubtful; /* 0, or a line above the rows that was taken for a title, though it holds a
                      number */
    ColumnNames wanted;
    const Header *used;
} Layout;

/* How well a name suits its column; 0 for not at all. */
static int rate_merit(const char *name)
{
    static const char *const words[] = {"size", "bpp", "bit", "byte", "b/s", "bps", "rate"};
    int merit = 0;
    for (int i = 0; i < COUNT(words); i++)
        merit = strcasestr(name, words[i]) ? i + 1 : merit;
    return strcasestr(name, "psnr") || strcasestr(name, "frame r") || strcasestr(name, "framer")
               ? 0
               : merit;
}

static int psnr_merit(const char *name)
{
    if (!strcasestr(name, "psnr"))
        return !strcasecmp(name, "db");
    return strcasestr(name, "yuv")                           ? 2
           : strpbrk(name, "yY") || strcasestr(name, "luma") ? 4
           : strpbrk(name, "uUvVcC")                         ? 1
                                                             : 3;
}

static int qp_merit(const char *name)
{
    return !strcasecmp(name, "qp") || !strcasecmp(name, "crf");
}

static int best_column(const Cells *cells, int (*merit)(const char *name), const char *wanted)
{
    int best = -1;
    for (int i = 0, most = 0; i < cells->count; i++) {
        const int own = wanted ? !strcasecmp(cells->cells[i], wanted) : merit(cells->cells[i]);
        best = own > most ? i : best;
        most = max_int(most, own);
    }
    return best;
}

/* Luma beside chroma is no doubtful choice. */
static void note_choice(const Cells *cells, Header *header, ColumnNames wanted)
{
    int rates = 0, psnrs = 0;
    for (int i = 0; i < cells->count; i++) {
        rates += !wanted.rate && rate_merit(cells->cells[i]);
        psnrs += !wanted.psnr && psnr_merit(cells->cells[i]) >=
                                     min_int(3, max_int(1, psnr_merit(cells->cells[header->psnr])));
    }
    if (rates > 1 || psnrs > 1)
        snprintf(header->choice, sizeof header->choice, "\"%.80s\" and \"%.80s\"",
                 cells->cells[header->rate], cells->cells[header->psnr]);
}

static bool read_header(Cells *cells, ColumnNames wanted, Header *header)
{
    const bool packed = cells->filled == 2 || (cells->separator == '\t' && *cells->cells[0] &&
                                               cells->filled < cells->count);
    if (packed)
        cells_drop_empty(cells);
    int rate = best_column(cells, rate_merit, wanted.rate),
        psnr = best_column(cells, psnr_merit, wanted.psnr);
    if ((wanted.rate && rate < 0) || (wanted.psnr && psnr < 0))
        return false;
    if (cells->filled == 2 && (rate < 0) != (psnr < 0) && !cells->numbers &&
        (psnr >= 0 || cells->separator != ' '))
        *(rate < 0 ? &rate : &psnr) = 1 - max_int(rate, psnr);
    if (rate < 0 || psnr < 0)
        return false;
    /* With blanks between, a name of two words throws the count off. */
    *header = (Header){cells->count, rate,
                       psnr,         best_column(cells, qp_merit, NULL),
                       "",           cells->filled == 2 || cells->separator == ' ',
                       packed};
    note_choice(cells, header, wanted);
    return true;
}

static bool check_width(const Cells *cells, const Header *header)
{
    const bool gaps_show = cells->separator != ' ' && !header->packed;
    const bool fits = gaps_show ? cells->count <= header->width : cells->count == header->width;
    return (fits && cells->count > max_int(header->rate, header->psnr)) ||
           fail("has %d values, expected a rate and a PSNR, or the columns of a header%s",
                cells->filled,
                cells->filled > 2 && cells->separator == ',' ? " (is there a decimal comma?)" : "");
}

static bool find_columns(Cells *cells, Layout *layout, Point *point, char **rate, char **psnr)
{
    const Header *header =
        layout->header.width || cells->filled == 2 ? &layout->header : &layout->comment;
    layout->used = header;
    if (!header->width && (layout->wanted.rate || layout->wanted.psnr))
        return fail("has no header above it with the columns that the flags name");
    if (header->packed || !header->width || header->plain)
        cells_drop_empty(cells);
    if (cells->filled == 2 && (header->plain || !header->width)) {
        *rate = cells->cells[header->rate > header->psnr];
        *psnr = cells->cells[header->rate <= header->psnr];
        return true;
    }
    if (!check_width(cells, header))
        return false;
    *rate = cells->cells[header->rate];
    *psnr = cells->cells[header->psnr];
    if (header->qp >= 0 && header->qp < cells->count &&
        !cells->cells[header->qp][strspn(cells->cells[header->qp], "0123456789.,-")])
        snprintf(point->qp, sizeof point->qp, "%s", cells->cells[header->qp]);
    return true;
}

/* 1,234 could have a decimal comma or a thousands mark, unless it is `small` or another number has
 * shown what the comma means. */
static bool read_number(char *cell, const char *what, bool small, Layout *layout, double *value)
{
    char *comma = strchr(cell, ',');
    layout->decimal_point |= !comma && strchr(cell, '.');
    if (comma && !strchr(cell, '.') && !strchr(comma + 1, ',')) {
        layout->decimal_comma |=
            small || strlen(comma + 1) != 3 || comma - cell > 3 || *cell == '0';
        if (layout->decimal_comma)
            *comma = '.';
    }
    if (layout->decimal_comma && layout->decimal_point)
        return fail("%s \"%.60s\": the table mixes decimal commas and points", what, cell);
    return read_real(cell, what, value);
}

static bool read_row(Cells *cells, Point point, Layout *layout, Curve *curve)
{
    char *rate, *psnr;
    if (!find_columns(cells, layout, &point, &rate, &psnr) ||
        !read_number(psnr, "the PSNR", true, layout, &point.psnr) ||
        !read_number(rate, "the rate", false, layout, &point.rate))
        return false;
    if (point.rate < 1e-30 || point.rate > 1e30 || fabs(point.psnr) > 1000)
        return fail("has the rate %g and the PSNR %g, expected a rate above 0 and then dB",
                    point.rate, point.psnr);
    if (curve->count == MAX_ROWS)
        return fail("is past the limit of %d rows", MAX_ROWS);
    curve->points = reserve(curve->points, &curve->capacity, curve->count + 1, sizeof point);
    curve->points[curve->count++] = point;
    return true;
}

static bool read_line(char *line, long number, Layout *layout, Curve *curve)
{
    Cells cells;
    const bool comment = *line == '#';
    if (!cells_split(line, &cells))
        return false;
    if (comment && !curve->count && cells_split(line + 1, &cells) && cells.filled)
        read_header(&cells, layout->wanted, &layout->comment);
    if (comment || !cells.filled)
        return true;
    /* Above the rows, a line with words is a header or a title. */
    if (curve->count || cells.numbers == cells.filled || (cells.numbers && layout->header.width))
        return read_row(&cells, (Point){.line = number}, layout, curve);
    if (read_header(&cells, layout->wanted, &layout->header))
        layout->doubtful = 0;
    else if (cells.numbers)
        layout->doubtful = number;
    return true;
}

bool table_read(const char *path, ColumnNames wanted, Curve *curve)
{
    Text *text = text_open(path);
    if (!text)
        return false;
    curve->name = copy_string(text->name);
    Layout layout = {.wanted = wanted};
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
    if (next == NEXT_END && layout.doubtful)
        warn("%s: line %ld is taken for a title, not a row", curve->name, layout.doubtful);
    if (next == NEXT_END && layout.used && *layout.used->choice)
        warn("%s: has several rate or PSNR columns, of which %s are taken; " SETTING(
                 "rate-column") " and " SETTING("psnr-column") " choose others",
             curve->name, layout.used->choice);
    return next == NEXT_END;
}
