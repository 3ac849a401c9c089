#include "formats/video/y4m.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/limits.h"
#include "base/number.h"

static const Chroma chromas[] = {CHROMA_400, CHROMA_420, CHROMA_422, CHROMA_444};
static const char *const sitings[] = {"jpeg", "mpeg2", "paldv"};

typedef struct {
    char text[24];
} Name;

static Name ffmpeg_name(Shape shape)
{
    Name name = {"grayf32le"};
    if (shape.bits == FLOAT_BITS)
        return name;
    const int used = shape.chroma == CHROMA_400
                         ? snprintf(name.text, sizeof name.text, "gray")
                         : snprintf(name.text, sizeof name.text, "yuv%dp", (int)shape.chroma);
    if (shape.bits > 8)
        snprintf(name.text + used, sizeof name.text - (size_t)used, "%dle", shape.bits);
    return name;
}

static Name y4m_name(Shape shape)
{
    Name name;
    const bool mono = shape.chroma == CHROMA_400;
    const int used = mono ? snprintf(name.text, sizeof name.text, "mono")
                          : snprintf(name.text, sizeof name.text, "%d", (int)shape.chroma);
    if (shape.bits > 8)
        snprintf(name.text + used, sizeof name.text - (size_t)used, "%s%d", mono ? "" : "p",
                 shape.bits);
    return name;
}

static bool find_format(const char *name, Name (*name_of)(Shape), Shape *shape)
{
    for (int i = 0; i < COUNT(chromas); i++)
        for (int bits = MIN_BITS; bits <= MAX_BITS; bits++) {
            const Shape tried = {shape->width, shape->height, bits, chromas[i]};
            if (!strcmp(name, name_of(tried).text)) {
                *shape = tried;
                return true;
            }
        }
    const Shape floats = {shape->width, shape->height, FLOAT_BITS, CHROMA_400};
    if (strcmp(name, name_of(floats).text) != 0)
        return false;
    *shape = floats;
    return true;
}

bool parse_pixel_format(const char *name, Shape *shape)
{
    /* ffmpeg also takes "gray16" for "gray16le", and "yuvj420p" is laid out like "yuv420p". */
    char plain[32], suffixed[40];
    const bool jpeg = !strncmp(name, "yuvj", 4);
    snprintf(plain, sizeof plain, "%s%s", jpeg ? "yuv" : "", name + (jpeg ? 4 : 0));
    snprintf(suffixed, sizeof suffixed, "%sle", plain);
    return find_format(plain, ffmpeg_name, shape) || find_format(suffixed, ffmpeg_name, shape) ||
           fail("\"%.40s\" is not gray, yuv420p, yuv422p or yuv444p, one of them with 9le to "
                "16le after it, or grayf32le",
                name);
}

static bool parse_pair(const char *text, char mark, int *first, int *second)
{
    char copy[48];
    char *at = snprintf(copy, sizeof copy, "%s", text) < COUNT(copy) ? strchr(copy, mark) : NULL;
    if (!at)
        return false;
    *at = '\0';
    return parse_int(copy, first) && parse_int(at + 1, second) && *first >= 0 && *second >= 0;
}

bool parse_size(const char *text, Shape *shape)
{
    return parse_pair(text, 'x', &shape->width, &shape->height)
               ? check_size(*shape)
               : fail("\"%.40s\" is not a size such as 1024x768", text);
}

bool parse_rate(const char *text, int rate[2])
{
    double value;
    if ((parse_pair(text, '/', &rate[0], &rate[1]) || parse_pair(text, ':', &rate[0], &rate[1])) &&
        rate[0] && rate[1])
        return true;
    if (!parse_real(text, &value) || value < 0.001 || value > 1e6)
        return fail("\"%.40s\" is not a frame rate such as 25, 29.97 or 30000/1001", text);
    const double whole = round(value * 1.001);
    const bool ntsc = whole >= 24 && fabs(value - whole / 1.001) < 0.005 && value != whole;
    const int count = (int)lround(1000 * (ntsc ? whole : value)),
              common = ntsc ? 1 : common_divisor(count, 1000);
    rate[0] = count / common;
    rate[1] = ntsc ? 1001 : 1000 / common;
    return true;
}

/* Six digits keep a header within the 96 bytes that ffmpeg reads. */
ScaleText scale_text(DepthScale scale)
{
    ScaleText text = {""};
    if (scale.near > 0 || scale.zero_invalid)
        snprintf(text.text, sizeof text.text, "%.6g:%.6g:%d", scale.near, scale.far,
                 scale.zero_invalid);
    return text;
}

bool parse_scale(const char *text, DepthScale *scale)
{
    char *end;
    const double near = strtod(text, &end), far = *end == ':' ? strtod(end + 1, &end) : NAN;
    if ((strcmp(end, ":0") != 0 && strcmp(end, ":1") != 0) ||
        !(near > 0 ? far > near : near == 0 && far == 0))
        return false;
    *scale = (DepthScale){near, far, end[1] == '1'};
    return true;
}

bool parse_parallax(const char *text, Parallax *parallax)
{
    const size_t length = strspn(text, "0123456789.eE+-%");
    double convergence;
    if (!length || length >= sizeof parallax->text || text[length] != ':' ||
        !parse_real(text + length + 1, &convergence) || convergence < 0 || convergence > 1)
        return false;
    *parallax = (Parallax){.convergence = convergence};
    memcpy(parallax->text, text, length);
    return true;
}

double scale_round(double distance)
{
    return strtod(scale_text((DepthScale){distance, 0, true}).text, NULL);
}

ShapeName shape_name(Shape shape)
{
    ShapeName name;
    snprintf(name.text, sizeof name.text, "%dx%d %s", shape.width, shape.height,
             ffmpeg_name(shape).text);
    return name;
}

static bool parse_colour(const char *value, VideoFormat *format)
{
    for (int i = 0; i < COUNT(sitings); i++)
        if (!strncmp(value, "420", 3) && !strcmp(value + 3, sitings[i])) {
            format->siting = sitings[i];
            value = "420";
        }
    return find_format(value, y4m_name, &format->shape);
}

static void parse_own_tag(const char *tag, VideoFormat *format)
{
    int first;
    if (!strncmp(tag, "XZ=", 3))
        parse_scale(tag + 3, &format->scale);
    if (!strncmp(tag, "XH273=", 6) && parse_int(tag + 6, &first) && first >= 0)
        for (int i = 2; i >= 0; i--, first /= 100)
            format->colour[i] = first % 100;
    if (!strncmp(tag, "XPARALLAX=", 10))
        parse_parallax(tag + 10, &format->parallax);
    double unit;
    if (!strncmp(tag, "XUNIT=", 6) && parse_real(tag + 6, &unit) && unit >= 1e-6 && unit <= 1e9)
        format->unit = unit;
    if (!strncmp(tag, "XBOUND=", 7)) {
        char *end;
        const double millimetres = strtod(tag + 7, &end);
        format->bound = (ErrorBound){*end == ':', millimetres, *end ? strtod(end + 1, NULL) : 0};
    }
    format->whole |= !strcmp(tag, "XWHOLE");
    format->by_ffmpeg |= !strncmp(tag, "XYSCSS=", 7);
}

static bool parse_tag(const char *tag, VideoFormat *format)
{
    const char *value = tag + 1;
    switch (*tag) {
    case 'W':
        return parse_int(value, &format->shape.width);
    case 'H':
        return parse_int(value, &format->shape.height);
    case 'F':
        return parse_pair(value, ':', &format->rate[0], &format->rate[1]);
    case 'A':
        return parse_pair(value, ':', &format->aspect[0], &format->aspect[1]);
    case 'I':
        /* Mixed interlacing needs a tag on each frame, and those are not passed on. */
        if (*value && strchr("ptb", *value))
            format->interlacing = *value;
        return true;
    case 'C':
        return parse_colour(value, format);
    default:
        if (!strcmp(tag, "XCOLORRANGE=FULL"))
            format->range = RANGE_FULL;
        if (!strcmp(tag, "XCOLORRANGE=LIMITED"))
            format->range = RANGE_LIMITED;
        parse_own_tag(tag, format);
        return true;
    }
}

/* Before the C tag existed, mjpegtools wrote the subsampling as XYSCSS; ffmpeg still obeys it. */
static bool parse_old_colour(char *value, VideoFormat *format)
{
    for (char *c = value; *c; c++)
        *c = (char)(*c >= 'A' && *c <= 'Z' ? *c - 'A' + 'a' : *c);
    return parse_colour(value, format) || fail("tag \"XYSCSS=%.40s\" is not supported", value);
}

bool y4m_parse_header(char *line, VideoFormat *format)
{
    *format = (VideoFormat){.shape = {.bits = 8, .chroma = CHROMA_420}, .y4m = true};
    bool seen[256] = {false}, made_up = false;
    char *rest, *old_colour = NULL;
    strtok_r(line, " \r", &rest);
    for (char *tag; (tag = strtok_r(NULL, " \r", &rest));) {
        if (strchr("WHC", *tag) && seen[(unsigned char)*tag])
            return fail("tag %c is given twice", *tag);
        seen[(unsigned char)*tag] = true;
        if (!parse_tag(tag, format))
            return fail("tag \"%.40s\" is %s", tag,
                        *tag == 'C' ? "not mono, 420, 422 or 444 of 8 to 16 bits" : "malformed");
        made_up |= !strcmp(tag, "XF0");
        if (!strncmp(tag, "XYSCSS=", 7))
            old_colour = tag + 7;
    }
    if (made_up)
        format->rate[0] = format->rate[1] = 0;
    if (!seen['W'] || !seen['H'])
        return fail("the %s tag is missing", seen['W'] ? "H" : "W");
    return (seen['C'] || !old_colour || parse_old_colour(old_colour, format)) &&
           check_size(format->shape);
}

void rate_or_default(const VideoFormat *format, int rate[2])
{
    const bool known = format->rate[0] && format->rate[1];
    rate[0] = known ? format->rate[0] : 25;
    rate[1] = known ? format->rate[1] : 1;
}

void y4m_add_header(Buffer *buffer, const VideoFormat *format)
{
    static const char *const ranges[] = {"", " XCOLORRANGE=FULL", " XCOLORRANGE=LIMITED"};
    const Shape shape = format->shape;
    int rate[2] = {format->rate[0], format->rate[1]};
    if (!format->untimed) /* x265 refuses video without a rate */
        rate_or_default(format, rate);
    const char *siting = format->siting ? format->siting : sitings[0];
    buffer_printf(buffer, Y4M_SIGNATURE " W%d H%d F%d:%d I%c", shape.width, shape.height, rate[0],
                  rate[1], format->interlacing ? format->interlacing : 'p');
    if (format->aspect[0] && format->aspect[1])
        buffer_printf(buffer, " A%d:%d", format->aspect[0], format->aspect[1]);
    buffer_printf(buffer, " C%s%s%s", y4m_name(shape).text,
                  shape.chroma == CHROMA_420 && shape.bits == 8 ? siting : "",
                  ranges[format->range]);
    if (*scale_text(format->scale).text)
        buffer_printf(buffer, " XZ=%s", scale_text(format->scale).text);
    else if (format->colour[0] || format->colour[1] || format->colour[2])
        buffer_printf(buffer, " XH273=%02d%02d%02d", format->colour[0], format->colour[1],
                      format->colour[2]);
    if (rate[0] != format->rate[0])
        buffer_printf(buffer,
                      " XF0"); /* the rate is made up; a longer tag could pass ffmpeg's limit */
    if (format->untimed && *format->parallax.text)
        buffer_printf(buffer, " XPARALLAX=%s:%.17g", format->parallax.text,
                      format->parallax.convergence);
    if (format->unit > 0)
        buffer_printf(buffer, " XUNIT=%.17g", format->unit);
    if (format->bound.known)
        buffer_printf(buffer, " XBOUND=%.17g:%.17g", format->bound.millimetres,
                      format->bound.percent);
    buffer_printf(buffer, format->whole ? " XWHOLE\n" : "\n");
}
