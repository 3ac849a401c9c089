#include "formats/text/text.h"

#include <errno.h>
#include <string.h>

#include "base/limits.h"
#include "base/number.h"

Text *text_open(const char *path)
{
    Input *input = input_open(path);
    return input ? text_adopt(input) : NULL;
}

Text *text_adopt(Input *input)
{
    Text *text = allocate(1, sizeof *text);
    text->input = input;
    text->name = input->name;
    text->line = 1;
    return text;
}

void text_close(Text *text)
{
    if (!text)
        return;
    if (text->has_decoder)
        iconv_close(text->decoder);
    input_close(text->input);
    free(text);
}

/* Without a byte-order mark, wide text shows by the zero halves of its first, ASCII, character. */
static bool detect_encoding(Text *text)
{
    static const struct {
        const char *bytes, *encoding;
        size_t length;
    } marks[] = {{"\xff\xfe\0\0", "UTF-32LE", 4},
                 {"\0\0\xfe\xff", "UTF-32BE", 4},
                 {"\xff\xfe", "UTF-16LE", 2},
                 {"\xfe\xff", "UTF-16BE", 2}};
    if (!input_fill(text->input, 4))
        return false;
    const uint8_t *bytes = text->input->buffer + text->input->start;
    const size_t count = input_buffered(text->input);
    if (count >= 4 && !memcmp(bytes, "YUV4", 4))
        return fail("%s: is Y4M video, expected text", text->name);
    text->encoding = "UTF-8";
    if (count >= 2 && !bytes[0] != !bytes[1])
        text->encoding = bytes[0] ? "UTF-16LE" : "UTF-16BE";
    for (int i = COUNT(marks) - 1; i >= 0; i--)
        if (count >= marks[i].length && !memcmp(bytes, marks[i].bytes, marks[i].length))
            text->encoding = marks[i].encoding;
    return true;
}

static bool is_plain_ascii(const char *bytes, size_t count)
{
    unsigned char odd = 0;
    for (size_t i = 0; i < count; i++)
        odd |= (unsigned char)((bytes[i] & 0x80) | (bytes[i] == '\r') | (bytes[i] == '\0'));
    return !odd;
}

/* Converts the buffered bytes, up to a character that has not yet arrived whole. */
static bool convert(Text *text, bool narrow)
{
    if (!text->has_decoder) {
        text->decoder = iconv_open("UTF-8", text->encoding);
        if ((intptr_t)text->decoder == -1)
            return fail("%s: this system cannot decode %s", text->name, text->encoding);
        text->has_decoder = true;
    }
    Input *input = text->input;
    char *from = (char *)input->buffer + input->start, *to = text->decoded;
    size_t left = input_buffered(input), room = sizeof text->decoded;
    while (iconv(text->decoder, &from, &left, &to, &room) == (size_t)-1) {
        if (errno == E2BIG || room < 2 || (errno == EINVAL && !input->ended))
            break;
        if (!narrow)
            return fail("%s: after line %ld: is not valid %s text", text->name, text->line,
                        text->encoding);
        const unsigned char latin1 = (unsigned char)*from++;
        *to++ = (char)(0xc0 | latin1 >> 6);
        *to++ = (char)(0x80 | (latin1 & 0x3f));
        left--;
        room -= 2;
    }
    input->start = input->end - left;
    text->end = (size_t)(to - text->decoded);
    return true;
}

/* Evens out line ends, and the characters that editors put in place of ASCII ones. */
static bool normalise(Text *text)
{
    static const struct {
        const char *found, *meant;
    } lookalikes[] = {{"\xef\xbb\xbf", ""},  /* byte-order mark */
                      {"\xc2\xa0", " "},     /* no-break space */
                      {"\xe2\x88\x92", "-"}, /* minus sign */
                      {"\x1a", ""}};         /* the end-of-file mark of DOS */
    size_t kept = 0;
    for (size_t i = 0; i < text->end; i++) {
        char c = text->decoded[i];
        if (!c)
            return fail("%s: has a NUL byte, expected text", text->name);
        for (int k = 0; k < COUNT(lookalikes); k++) {
            const size_t length = strlen(lookalikes[k].found);
            if (i + length <= text->end &&
                !memcmp(text->decoded + i, lookalikes[k].found, length)) {
                c = *lookalikes[k].meant;
                i += length - 1;
                break;
            }
        }
        if (c && !(c == '\n' && text->after_cr))
            text->decoded[kept++] = (char)(c == '\r' ? '\n' : c);
        text->after_cr = c == '\r';
    }
    text->end = kept;
    return true;
}

static bool decode(Text *text)
{
    Input *input = text->input;
    if (!text->encoding ? !detect_encoding(text) : !input_fill(input, input_buffered(input) + 1))
        return false;
    const bool narrow = !strcmp(text->encoding, "UTF-8");
    const char *bytes = (const char *)input->buffer + input->start;
    if (!narrow || text->after_cr || !is_plain_ascii(bytes, input_buffered(input)))
        return convert(text, narrow) && normalise(text);
    text->end = input_buffered(input);
    memcpy(text->decoded, bytes, text->end);
    input->start = input->end;
    return true;
}

int text_refill(Text *text)
{
    text->delivered += text->end;
    text->at = text->end = 0;
    while (!text->failed && !text->end) {
        if (text->input->ended && !input_buffered(text->input))
            return TEXT_END;
        text->failed = !decode(text);
    }
    if (text->failed)
        text->end = 0;
    return text->failed ? TEXT_ERROR : (unsigned char)text->decoded[0];
}

Next text_line(Text *text, Buffer *line, long *number)
{
    buffer_clear(line);
    *number = text->line;
    int c;
    while ((c = text_get(text)) >= 0 && c != '\n') {
        if (line->length == MAX_LINE)
            return fail_next("%s: line %ld: is longer than the limit of %d bytes", text->name,
                             *number, MAX_LINE);
        buffer_add_char(line, c);
    }
    if (c == TEXT_ERROR)
        return NEXT_ERROR;
    if (text->delivered > MAX_TEXT)
        return fail_next("%s: is longer than the limit of %d bytes", text->name, MAX_TEXT);
    return c == TEXT_END && !line->length ? NEXT_END : NEXT_OK;
}

int text_skip_space(Text *text)
{
    bool comment = false;
    for (size_t skipped = 0; skipped <= MAX_TEXT; skipped++) {
        const int c = text_peek(text);
        if (c < 0 || (!comment && c > ' ' && c != '#' && c != '/'))
            return c;
        text_get(text);
        if (!comment && c == '/' && text_peek(text) != '/') {
            error_set(ERROR_INPUT, "%s: line %ld: stray \"/\"; comments begin with # or //",
                      text->name, text->line);
            text->failed = true;
            break;
        }
        comment = c != '\n' && (comment || c > ' ');
    }
    if (!text->failed)
        error_set(ERROR_INPUT, "%s: line %ld: blanks and comments exceed the limit of %d bytes",
                  text->name, text->line, MAX_TEXT);
    text->failed = true;
    text->end = 0;
    return TEXT_ERROR;
}

void strip_comment(char *line)
{
    for (char *c = line; *c; c++)
        if (*c == '#' || (*c == '/' && c[1] == '/' && (c == line || strchr(BLANKS, c[-1])))) {
            *c = '\0';
            return;
        }
}

int split_words(char *line, char **words, int most)
{
    int count = 0;
    char *rest;
    for (char *word = strtok_r(line, BLANKS, &rest); word; word = strtok_r(NULL, BLANKS, &rest))
        if (count++ < most)
            words[count - 1] = word;
    return count;
}

bool lines_read(Text *text, Lines *lines)
{
    Buffer line = {0};
    long number;
    Next next;
    *lines = (Lines){.name = text->name};
    while ((next = text_line(text, &line, &number)) == NEXT_OK && lines->count < MAX_ROWS) {
        strip_comment(line.text);
        const char *content = trim(line.text);
        if (!*content)
            continue;
        lines->list = reserve(lines->list, &lines->capacity, lines->count + 1, sizeof(Line));
        lines->list[lines->count++] = (Line){copy_string(content), number};
    }
    buffer_free(&line);
    return next == NEXT_END || (next == NEXT_OK && fail("%s: has more than the limit of %d lines",
                                                        text->name, MAX_ROWS));
}

void lines_free(Lines *lines)
{
    for (size_t i = 0; i < lines->count; i++)
        free(lines->list[i].text);
    free(lines->list);
}
