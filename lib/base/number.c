#include "base/number.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

char *trim(char *text)
{
    text += strspn(text, BLANKS);
    for (size_t length = strlen(text); length && strchr(BLANKS, text[length - 1]); length--)
        text[length - 1] = '\0';
    return text;
}

bool parse_real(const char *word, double *value)
{
    if (!*word || word[strspn(word, "0123456789+-.eE")])
        return false;
    char *end;
    *value = strtod(word, &end);
    return !*end && isfinite(*value);
}

bool parse_int(const char *word, int *value)
{
    double real;
    if (!parse_real(word, &real) || real != floor(real) || fabs(real) > INT_MAX)
        return false;
    *value = (int)real;
    return true;
}

bool read_real(const char *word, const char *what, double *value)
{
    if (parse_real(word, value))
        return true;
    const char *comma = strchr(word, ',');
    if (comma && comma[1] && !word[strspn(word, "0123456789+-.,eE")])
        return fail("%s \"%.60s\" has a decimal comma or a thousands mark; write it like 1234.5",
                    what, word);
    return fail("%s is \"%.60s\", expected a finite number", what, word);
}

bool read_distance(const char *word, const char *what, double *value)
{
    const char *magnitude = word + (*word == '-');
    if (strcasecmp(magnitude, "inf") != 0 && strcasecmp(magnitude, "infinity") != 0)
        return read_real(word, what, value);
    *value = *word == '-' ? -INFINITY : INFINITY;
    return true;
}

void buffer_add_real(Buffer *buffer, double value)
{
    char text[32];
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value == 0 ? 0 : value);
        if (strtod(text, NULL) == value)
            break;
    }
    buffer_add(buffer, text, strlen(text));
}

/* By continued fractions. */
void nearest_fraction(double value, int largest, double margin, int fraction[2])
{
    double before[2] = {0, 1}, best[2] = {1, 0};
    double rest = fmin(fmax(value, 1.0 / largest), largest);
    while (true) {
        const double next[2] = {floor(rest) * best[0] + before[0],
                                floor(rest) * best[1] + before[1]};
        if (!(next[0] <= largest && next[1] <= largest))
            break;
        memcpy(before, best, sizeof best);
        memcpy(best, next, sizeof best);
        if (best[0] > 0 && fabs(best[0] / best[1] - value) <= margin)
            break;
        rest = 1 / (rest - floor(rest));
    }
    fraction[0] = (int)fmax(best[0], 1);
    fraction[1] = best[0] > 0 ? (int)best[1] : largest;
}
