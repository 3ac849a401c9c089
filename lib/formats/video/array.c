#include "formats/video/array.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/number.h"

size_t array_bytes(const ArrayLayout *layout)
{
    return (size_t)layout->shape.width * layout->shape.height * layout->size * layout->channels;
}

Shape array_shape(const ArrayLayout *layout, int width, int height)
{
    const bool kept = layout->type == 'u' && layout->size <= 2;
    return (Shape){width, height, kept ? 8 * layout->size : FLOAT_BITS, CHROMA_400};
}

static bool finish_layout(const Input *input, ArrayLayout *layout, int64_t width, int64_t height)
{
    layout->shape = array_shape(layout, (int)(width > INT32_MAX ? INT32_MAX : width),
                                (int)(height > INT32_MAX ? INT32_MAX : height));
    if (!check_size(layout->shape))
        return false;
    const int64_t bytes = input->unread + (int64_t)input_buffered(input),
                  each = (int64_t)array_bytes(layout);
    return (layout->frames > 0 && bytes % each == 0 && bytes / each == layout->frames) ||
           fail("is cut off or damaged: it has %" PRId64 " bytes of data, for %" PRId64
                " pictures of %" PRId64,
                bytes, layout->frames, each);
}

/* What follows 'key': in a Python dictionary, or "". */
static const char *value_of(const char *header, const char *key)
{
    const char *at = strstr(header, key);
    return at ? at + strlen(key) + strspn(at + strlen(key), "'\": ") : "";
}

static bool parse_type(const char *text, ArrayLayout *layout)
{
    if (*text && strchr("<>|=", *text) && text[1] && strchr("uif", text[1]) && text[2] &&
        strchr("1248", text[2]) && (text[3] == '\'' || text[3] == '"')) {
        layout->big_endian = *text == '>';
        layout->type = text[1];
        layout->size = text[2] - '0';
    }
    return layout->size > (layout->type == 'f') ||
           fail("holds the type %.6s, expected whole numbers or floats", text);
}

enum { MOST_SIDES = 5 };

/* Of a tuple such as (3, 480L, 640). */
static int parse_sides(const char *at, int64_t sides[MOST_SIDES])
{
    int count = 0;
    for (char *end; count < MOST_SIDES && (*at == '(' || *at == ','); at = end + (*end == 'L')) {
        sides[count] = strtoll(at + 1, &end, 10);
        if (end == at + 1 || sides[count] < 0)
            break;
        count++;
    }
    return count;
}

/* Not even a phone's upright picture is so narrow. */
static void warn_of_order(const Input *input, const int64_t sides[3])
{
    if (sides[0] >= 16 && sides[2] < sides[0] && sides[2] < sides[1] / 5 * 2)
        warn("%s: is read as %" PRId64 " frames that are %" PRId64 " pixels wide; if its frames or "
             "channels come last, move them first with numpy.moveaxis(a, 2, 0).copy()",
             input->name, sides[0], sides[2]);
}

/* (height, width), with frames before that and channels after it, if there are any. */
static bool parse_npy(const Input *input, const char *header, ArrayLayout *layout)
{
    int64_t sides[MOST_SIDES];
    int count = parse_sides(value_of(header, "shape"), sides);
    if (!parse_type(value_of(header, "descr"), layout))
        return false;
    if (count > 2 && (sides[count - 1] == 1 || sides[count - 1] == 3))
        layout->channels = (int)sides[--count];
    if (count == 4 && sides[1] == 1)
        memmove(sides + 1, sides + 2, (size_t)(--count - 1) * sizeof *sides);
    if (count < 2 || count > 3)
        return fail("has the shape %.40s, expected (height, width) or (frames, height, width)",
                    value_of(header, "shape"));
    if (count == 3 && layout->channels == 1)
        warn_of_order(input, sides);
    layout->frames = count == 3 ? sides[0] : 1;
    layout->by_columns = *value_of(header, "fortran_order") == 'T';
    if (layout->by_columns && (layout->frames > 1 || layout->channels > 1))
        return fail("has several frames or channels in Fortran order; save it with "
                    "numpy.ascontiguousarray");
    return finish_layout(input, layout, sides[count - 1], sides[count - 2]);
}

static bool npy_read_header(Input *input, ArrayLayout *layout)
{
    *layout = (ArrayLayout){.channels = 1};
    uint8_t lead[12] = {0};
    size_t got, more;
    if (!input_read(input, lead, 10, &got) ||
        !input_read(input, lead + 10, lead[6] > 1 ? 2 : 0, &more))
        return false;
    const size_t length = lead[8] | lead[9] << 8;
    char *header = allocate(length + 1, 1);
    const bool ok = input_read(input, header, length, &got) &&
                    (((got == length && lead[6] >= 1 && lead[6] <= 3 && !lead[10] && !lead[11]) ||
                      fail("its NumPy header is cut off, too long or of an unknown version")) &&
                     parse_npy(input, header, layout));
    free(header);
    return ok || fail_at("%s", input->name);
}

static bool pfm_read_header(Input *input, ArrayLayout *layout)
{
    char header[80] = "", *end;
    if (!input_fill(input, sizeof header - 1))
        return false;
    memcpy(header, input->buffer + input->start,
           input_buffered(input) < sizeof header ? input_buffered(input) : sizeof header - 1);
    const int64_t width = strtoll(header + 2, &end, 10), height = strtoll(end, &end, 10);
    const double scale = strtod(end, &end); /* only its sign counts */
    end += *end == '\r' && end[1] == '\n';
    if (width < 0 || height < 0 || !(fabs(scale) > 0) || !*end || !strchr(" \r\n", *end))
        return fail("%s: has no PFM header, and raw video needs " SETTING("size") " WxH",
                    input->name);
    input->start += (size_t)(end + 1 - header);
    *layout = (ArrayLayout){.frames = 1,
                            .type = 'f',
                            .size = 4,
                            .channels = header[1] == 'F' ? 3 : 1,
                            .big_endian = scale > 0,
                            .bottom_up = true};
    return finish_layout(input, layout, width, height) || fail_at("%s", input->name);
}

/* Samples are never scaled to the header's maximum, since they may be distances. */
static bool pgm_read_header(Input *input, ArrayLayout *layout)
{
    char header[1024] = "", *end = header + 2;
    if (!input_fill(input, sizeof header - 1))
        return false;
    memcpy(header, input->buffer + input->start,
           input_buffered(input) < sizeof header ? input_buffered(input) : sizeof header - 1);
    int64_t numbers[3]; /* the width, the height and that maximum */
    for (int i = 0; i < COUNT(numbers); i++) {
        while (*(end += strspn(end, " \t\r\n")) == '#')
            end += strcspn(end, "\n");
        numbers[i] = strtoll(end, &end, 10);
    }
    if (numbers[0] < 0 || numbers[1] < 0 || numbers[2] < 1 || numbers[2] > UINT16_MAX || !*end ||
        !strchr(" \t\r\n", *end))
        return fail("%s: has no PGM header, and raw video needs " SETTING("size") " WxH",
                    input->name);
    input->start += (size_t)(end + 1 - header);
    *layout = (ArrayLayout){.frames = 1,
                            .type = 'u',
                            .size = numbers[2] > UINT8_MAX ? 2 : 1,
                            .channels = 1,
                            .big_endian = true};
    if (!finish_layout(input, layout, numbers[0], numbers[1]))
        return fail_at("%s", input->name);
    for (int bits = 9; bits < 16; bits++)
        if (numbers[2] == (1 << bits) - 1)
            layout->shape.bits = bits;
    return true;
}

/* Its signature has been checked. */
static bool colmap_read_header(Input *input, ArrayLayout *layout)
{
    int64_t numbers[3]; /* the width, the height and the channels */
    char *start = (char *)input->buffer + input->start, *end = start - 1;
    for (int i = 0; i < COUNT(numbers); i++)
        numbers[i] = strtoll(end + 1, &end, 10);
    input->start += (size_t)(end + 1 - start);
    *layout = (ArrayLayout){.frames = 1, .type = 'f', .size = 4, .channels = 1};
    if (numbers[2] != 1)
        return fail("%s: has %" PRId64
                    " channels, as COLMAP's normal maps do; name a file in depth_maps",
                    input->name, numbers[2]);
    return finish_layout(input, layout, numbers[0], numbers[1]) || fail_at("%s", input->name);
}

bool array_read_header(Input *input, FileKind kind, ArrayLayout *layout)
{
    return (kind == KIND_PFM      ? pfm_read_header
            : kind == KIND_COLMAP ? colmap_read_header
            : kind == KIND_PGM    ? pgm_read_header
                                  : npy_read_header)(input, layout);
}

double half_float(int bits)
{
    const int exponent = bits >> 10 & 31, fraction = bits & 1023;
    const double size = exponent == 31
                            ? (fraction ? NAN : INFINITY)
                            : ldexp(fraction + (exponent ? 1024 : 0), max_int(exponent, 1) - 25);
    return bits >> 15 ? -size : size;
}

static float number_at(const ArrayLayout *layout, const uint8_t *bytes)
{
    union {
        uint64_t whole;
        float single;
        double twice;
    } number = {0};
    for (int i = 0; i < layout->size; i++)
        number.whole = number.whole << 8 | bytes[layout->big_endian ? i : layout->size - 1 - i];
    const int spare = 64 - 8 * layout->size;
    if (layout->type != 'f')
        return layout->type == 'u' ? (float)number.whole
                                   : (float)((int64_t)(number.whole << spare) >> spare);
    return layout->size == 4
               ? number.single
               : (float)(layout->size == 8 ? number.twice : half_float((int)number.whole));
}

bool array_convert(const ArrayLayout *layout, const uint8_t *stored, Picture *picture)
{
    const size_t width = layout->shape.width, height = layout->shape.height, size = layout->size,
                 to_size = sample_bytes(layout->shape);
    uint8_t *to = picture->data;
    bool ok = true;
    for (size_t i = 0; ok && i < width * height; i++, to += to_size) {
        const size_t x = i % width, y = layout->bottom_up ? height - 1 - i / width : i / width;
        const uint8_t *from = stored + (layout->by_columns ? x * height + y : y * width + x) *
                                           size * layout->channels;
        ok = layout->channels == 1 || !memcmp(from, from + size, 2 * size) ||
             fail("holds colour, expected grey; save texture as PNG");
        const float real = number_at(layout, from);
        const uint16_t whole = (uint16_t)(layout->shape.bits == FLOAT_BITS ? 0 : real);
        memcpy(to, layout->shape.bits == FLOAT_BITS ? (const void *)&real : &whole, to_size);
        if (layout->shape.bits < 16 && whole >> layout->shape.bits)
            ok = fail("sample %zu is %d, above the maximum in its header", i, whole);
    }
    return ok;
}

bool array_read(Input *input, const ArrayLayout *layout, Picture *picture)
{
    uint8_t *stored = allocate(array_bytes(layout), 1);
    size_t got;
    const bool ok = input_read(input, stored, array_bytes(layout), &got) &&
                    (got == array_bytes(layout) || fail("%s: is cut off", input->name)) &&
                    (array_convert(layout, stored, picture) || fail_at("%s", input->name));
    free(stored);
    return ok;
}

/* Its length does not depend on the number of frames. A single frame has two dimensions. */
static void add_npy_header(Buffer *file, Shape shape, int frames)
{
    enum { HEADER = 128 };
    buffer_add(file, "\x93NUMPY\1\0\x76\0", 10);
    buffer_printf(file, "{'descr': '%s', 'fortran_order': False, 'shape': (",
                  shape.bits == 8    ? "|u1"
                  : shape.bits == 16 ? "<u2"
                                     : "<f4");
    if (frames > 1)
        buffer_printf(file, "%d, ", frames);
    buffer_printf(file, "%d, %d), }", shape.height, shape.width);
    buffer_printf(file, "%*s", HEADER - (int)file->length, "\n");
}

void npy_add(Buffer *file, const Picture *picture)
{
    add_npy_header(file, picture->shape, 1);
    buffer_add(file, (const char *)picture->data, plane_bytes(picture->shape, 0));
}

struct NpyStack {
    Output *output;
    int64_t origin;
    Shape shape;
    int frames;
};

NpyStack *npy_stack_new(Output *output)
{
    NpyStack *stack = allocate(1, sizeof *stack);
    *stack = (NpyStack){.output = output, .origin = output_position(output)};
    return stack;
}

bool npy_stack_add(NpyStack *stack, const Picture *picture)
{
    Buffer header = {0};
    stack->shape = picture->shape;
    if (!stack->frames++)
        add_npy_header(&header, picture->shape, 1);
    return output_and_free(stack->output, &header) &&
           output_write(stack->output, picture->data, plane_bytes(picture->shape, 0));
}

bool npy_stack_finish(NpyStack *stack)
{
    Buffer header = {0};
    add_npy_header(&header, stack->shape, stack->frames);
    const bool ok = output_rewrite(stack->output, stack->origin, &header);
    buffer_free(&header);
    return ok;
}

void pfm_add(Buffer *file, const Picture *picture)
{
    buffer_printf(file, "Pf\n%d %d\n-1.0\n", picture->shape.width, picture->shape.height);
    for (int y = picture->shape.height - 1; y >= 0; y--)
        buffer_add(file, (const char *)picture_row(picture, 0, y),
                   picture->shape.width * sizeof(float));
}
