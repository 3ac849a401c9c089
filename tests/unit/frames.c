/* Single frames through the public calls: what comes back, and what damage does. Prints a checksum
 * of all the bytes, which must be the same on every machine. */
#include <float.h>

#include "api/depthopt.h"
#include "base/crc.h"
#include "check.h"

enum { SURFACES, NOISE, FLAT, EMPTY, SPARSE, KINDS };

static const struct {
    const char *text;
    double millimetres, share;
} tolerances[] = {{NULL, 0, 0},    {"0", 0, 0},          {"1mm", 1, 0},
                  {"10mm", 10, 0}, {"1%", 0, 0.01},      {"2mm,0.5%", 2, 0.005},
                  {"50%", 0, 0.5}, {"0.001mm", 1e-3, 0}, {"1000m", 1e6, 0}};

static uint8_t *pixel(const depthopt_frame *frame, int x, int y)
{
    return (uint8_t *)frame->pixels + y * frame->stride + (ptrdiff_t)x * frame->type;
}

static double value_at(const depthopt_frame *frame, int x, int y)
{
    uint16_t word;
    float real = 0;
    memcpy(&word, pixel(frame, x, y), sizeof word);
    if (frame->type == DEPTHOPT_FLOAT32)
        memcpy(&real, pixel(frame, x, y), sizeof real);
    return frame->type == DEPTHOPT_UINT16 ? (double)word : real;
}

/* With padding, at an odd address, and upside down as it may come. Returns the memory. */
static uint8_t *place(depthopt_frame *frame)
{
    const size_t stride = (size_t)frame->width * frame->type + (size_t)pick(1, 9);
    uint8_t *memory = allocate(stride * frame->height + 1, 1);
    const bool upwards = frame->height && !pick(0, 3);
    frame->pixels = memory + 1 + (upwards ? stride * (frame->height - 1) : 0);
    frame->stride = upwards ? -(ptrdiff_t)stride : (ptrdiff_t)stride;
    return memory;
}

static void paint(const depthopt_frame *frame, int kind)
{
    static const float odd[] = {NAN, -NAN, INFINITY, -INFINITY, -0.0F, -1, FLT_MAX, FLT_TRUE_MIN};
    const int flat = pick(0, 1) ? 65535 : pick(0, 65535), rough = pick(0, 1), level = pick(9, 9000);
    for (int y = 0; y < frame->height; y++)
        for (int x = 0; x < frame->width; x++) {
            const int surface = x / 9 % 4 == y / 7 % 5 ? 0 : level + x * (y / 20 + 1) + pick(0, 3);
            const uint16_t word = (uint16_t)(kind == NOISE    ? pick(0, 65535)
                                             : kind == FLAT   ? flat
                                             : kind == EMPTY  ? 0
                                             : !pick(0, 99)   ? pick(0, 2) * 32767 + pick(0, 1)
                                             : kind == SPARSE ? 0
                                                              : surface);
            float real = (float)((word + (word && rough ? uniform(0, 1) : 0)) / 1000);
            real = kind <= NOISE && !pick(0, 49) ? odd[pick(0, COUNT(odd) - 1)] : real;
            memcpy(pixel(frame, x, y), frame->type == DEPTHOPT_UINT16 ? (const void *)&word : &real,
                   frame->type);
        }
}

static void compare(const depthopt_frame *a, const depthopt_frame *b, double length, double share)
{
    const double top = a->type == DEPTHOPT_UINT16 ? 65535 : INFINITY;
    for (int y = 0; y < a->height; y++)
        for (int x = 0; x < a->width; x++) {
            const double was = value_at(a, x, y), is = value_at(b, x, y);
            if ((length > 0 || share > 0) && was > 0 && was < top)
                CHECK(is > 0 && is < top && fabs(is - was) <= fmax(length, share * was));
            else
                CHECK(!memcmp(pixel(a, x, y), pixel(b, x, y), a->type));
        }
}

static void check_damage(const uint8_t *bytes, size_t size, const depthopt_frame *frame)
{
    depthopt_error error;
    for (int i = 0; i < 6; i++) {
        const size_t at = (size_t)pick(0, (int)size - 1), length = i % 2 ? at : size;
        uint8_t *copy = memcpy(allocate(length + !length, 1), bytes, length);
        if (at < length)
            copy[at] ^= (uint8_t)pick(1, 255);
        CHECK(depthopt_decode(copy, length, frame, &error) == DEPTHOPT_BAD_DATA && *error.message);
        free(copy);
    }
}

static uint32_t check_frame(uint32_t crc, int width, int height, depthopt_type type, int kind,
                            int which)
{
    depthopt_frame frame = {width, height, type, NULL, 0}, back = frame;
    uint8_t *memory = place(&frame), *other = place(&back);
    const bool whole = type == DEPTHOPT_UINT16;
    const size_t capacity = depthopt_encode_bound(&frame);
    uint8_t *bytes = allocate(capacity, 1);
    size_t size;
    depthopt_info info;
    paint(&frame, kind);
    CHECK(!depthopt_encode(&frame, whole ? "mm" : "m", tolerances[which].text, bytes, capacity,
                           &size, NULL));
    CHECK(!depthopt_inspect(bytes, size, &info, NULL));
    CHECK(info.width == width && info.height == height && info.type == type && info.frames == 1);
    CHECK(info.unit == (whole ? 1000 : 1) && info.tolerance_mm == tolerances[which].millimetres);
    CHECK(!depthopt_decode(bytes, size, &back, NULL));
    compare(&frame, &back, tolerances[which].millimetres * info.unit / 1000,
            tolerances[which].share);
    CHECK(kind != EMPTY || size <= 50 + (size_t)width * height / 4096);
    check_damage(bytes, size, &back);
    crc = crc_ieee(crc, bytes, size);
    free(bytes);
    free(memory);
    free(other);
    return crc;
}

/* A right checksum does not get an absurd size accepted. */
static void check_absurd_sizes(void)
{
    static const uint16_t sides[][2] = {{65535, 65535}, {16384, 16384}, {8192, 8192}};
    uint16_t sample = 0;
    uint8_t bytes[64];
    size_t size;
    depthopt_info info;
    CHECK(!depthopt_encode(&(depthopt_frame){1, 1, DEPTHOPT_UINT16, &sample, 0}, NULL, NULL, bytes,
                           sizeof bytes, &size, NULL));
    for (int i = 0; i < 2 * COUNT(sides); i++) {
        memcpy(bytes + 6, sides[i / 2], sizeof *sides);
        bytes[34] = (uint8_t)(i % 2);
        memcpy(bytes + size - 4, &(uint32_t){crc_ieee(0, bytes, size - 4)}, 4);
        CHECK(depthopt_inspect(bytes, size, &info, NULL) == DEPTHOPT_BAD_DATA);
    }
}

int main(void)
{
    /* The longest sides, and more floats than a table holds. */
    static const int large[][2] = {{16384, 1}, {1, 16384}, {3, 5000}, {400, 300}, {400, 300}};
    uint32_t crc = 0;
    while (next_seed(600)) {
        const int most = pick(0, 2) ? 90 : 5, width = pick(0, most), height = pick(0, most);
        const depthopt_type type = pick(0, 1) ? DEPTHOPT_UINT16 : DEPTHOPT_FLOAT32;
        const int kind = pick(0, 1) ? SURFACES : pick(0, KINDS - 1),
                  which = pick(0, COUNT(tolerances) - 1);
        const int *size = seed % 12 ? (int[]){width, height} : large[seed / 12 % COUNT(large)];
        crc = check_frame(crc, size[0], size[1], type, kind, which);
    }
    check_absurd_sizes();
    printf("%08x\n", crc);
    return 0;
}
