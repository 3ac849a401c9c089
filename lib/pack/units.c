#include "pack/units.h"

#include <string.h>

#include "base/number.h"

bool read_unit(const char *text, double *unit)
{
    *unit = !strcmp(text, "mm") ? 1000 : 1;
    if (strcmp(text, "mm") != 0 && strcmp(text, "m") != 0 &&
        !(parse_real(text, unit) && *unit >= 1e-6 && *unit <= 1e9))
        return fail_usage("the unit is \"%.40s\", expected mm, m, or how many make a metre", text);
    if (*unit < 1)
        warn("the unit %s says that a sample of 1 is %.10g m; if it is a camera's depth scale, in "
             "metres, give %.10g",
             text, 1 / *unit, 1 / *unit);
    return true;
}

/* Each of the two starts below 0, and may be set once. */
static bool read_part(char *word, double *millimetres, double *share)
{
    static const struct {
        const char *name;
        double millimetres;
    } units[] = {{"%", 0}, {"mm", 1}, {"cm", 10}, {"m", 1000}};
    char *name = word + strspn(word, "0123456789.eE+- ");
    for (int i = 0; i < COUNT(units); i++) {
        double value, *to = i ? millimetres : share;
        if (strcmp(name, units[i].name) != 0)
            continue;
        *name = '\0';
        if (*to >= 0 || !parse_real(trim(word), &value) || value < 0 || value > 1e9)
            return false;
        *to = i ? value * units[i].millimetres : value / 100;
        return true;
    }
    return false;
}

bool read_tolerance(const char *text, double *millimetres, double *share)
{
    char *copy = copy_string(text), *rest = copy;
    double number;
    bool ok = true;
    *millimetres = *share = -1;
    if (!parse_real(text, &number) || number != 0)
        for (char *word; ok && (word = strsep(&rest, ","));)
            ok = read_part(trim(word), millimetres, share);
    release(copy);
    *millimetres = *millimetres > 0 ? *millimetres : 0;
    *share = *share > 0 ? *share : 0;
    if (!ok)
        return fail_usage(
            SETTING("tolerance") " is \"%.40s\", expected 0, a length such as 10mm, a share "
                                 "such as 0.5%%, or both, as in 2mm,0.5%%",
            text);
    return *share <= 0.5 ||
           fail_usage(SETTING("tolerance") " is \"%.40s\", expected at most 50%%", text);
}
