/* Text as people save it, delivered as UTF-8 with "\n" at the line ends. It may come with a
 * byte-order mark, in UTF-16 or UTF-32, with Latin-1 bytes, and with CRLF or CR. */
#pragma once

#include <iconv.h>

#include "base/input.h"
#include "base/memory.h"

enum { TEXT_END = -1, TEXT_ERROR = -2 };

typedef struct {
    Input *input;
    const char *name;
    const char *encoding; /* NULL until the first bytes have been seen */
    iconv_t decoder;
    bool has_decoder, after_cr, failed;
    long line; /* of the next character, from 1 */
    size_t at, end, delivered;
    char decoded[2 * INPUT_BUFFER];
} Text;

Text *text_open(const char *path);
/* Takes over an open input. */
Text *text_adopt(Input *input);
void text_close(Text *text);
/* Decodes more, and returns what text_peek() returns. */
int text_refill(Text *text);
/* The next line, without its end. Refuses text past MAX_LINE and MAX_TEXT. */
Next text_line(Text *text, Buffer *line, long *number);
/* Skips blanks, line ends and comments, and returns what text_peek() returns. */
int text_skip_space(Text *text);
/* Ends the line where a comment begins: at "#" or, after a blank, at "//". */
void strip_comment(char *line);
/* Splits a line at blanks, in place. Returns the number of words and stores up to `most`. */
int split_words(char *line, char **words, int most);

/* The next byte, TEXT_END or TEXT_ERROR. */
static inline int text_peek(Text *text)
{
    return text->at < text->end ? (unsigned char)text->decoded[text->at] : text_refill(text);
}

static inline int text_get(Text *text)
{
    const int c = text_peek(text);
    text->at += c >= 0;
    text->line += c == '\n';
    return c;
}

/* A small text file in memory: its lines without comments, outer blanks and empty ones. */

typedef struct {
    char *text;
    long number;
} Line;

typedef struct {
    const char *name; /* the text's, for as long as that is open */
    Line *list;
    size_t count, capacity;
} Lines;

/* Free the lines even on failure. */
bool lines_read(Text *text, Lines *lines);
void lines_free(Lines *lines);

/* Puts the file and the line before the stored error. */
static inline bool fail_in(const Lines *lines, const Line *line)
{
    return fail_at("%s: line %ld", lines->name, line->number);
}
