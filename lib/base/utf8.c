#include "base/utf8.h"

#include "base/memory.h"

/* The length of the character here, or 0 if it is malformed or one that XML forbids. */
static int character_length(const unsigned char *c)
{
    static const unsigned least[] = {0, 0, 0x80, 0x800, 0x10000};
    const int length = *c < 0x80 ? 1 : *c < 0xc0 ? 0 : *c < 0xe0 ? 2 : *c < 0xf0 ? 3 : 4;
    unsigned code = *c & (0xffU >> length);
    for (int i = 1; i < length; i++) {
        if ((c[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (c[i] & 0x3f);
    }
    const bool barred = (code >= 0xd800 && code < 0xe000) || code == 0xfffe || code == 0xffff;
    return code >= least[length] && code <= 0x10ffff && !barred ? length : 0;
}

char *as_utf8(const char *text)
{
    Buffer copy = {0};
    buffer_clear(&copy);
    for (const unsigned char *c = (const unsigned char *)text; *c;) {
        const int length = character_length(c);
        if (length)
            buffer_add(&copy, (const char *)c, (size_t)length);
        else
            buffer_printf(&copy, "%c%c", 0xc0 | *c >> 6, 0x80 | (*c & 0x3f));
        c += length ? length : 1;
    }
    return copy.text;
}
