#include "pack/frame/frame.h"

#include "base/crc.h"
#include "base/limits.h"
#include "base/number.h"
#include "pack/frame/ranking.h"

static const char signature[] = "DOPF";

/* Where the header's fields begin. */
enum {
    VERSION = 4,
    SAMPLE_BYTES,
    WIDTH,
    HEIGHT = 8,
    UNIT = 10,
    MILLIMETRES = 18,
    PERCENT = 26,
    METHOD = 34,
    HEADER_BYTES
};
enum { CRC_BYTES = 4 };
enum { STORED, ONE_PLANE, TWO_PLANES };
/* Frames are padded to this, so that a few bytes cannot ask for much memory. */
enum { MOST_PIXELS_A_BYTE = 4096 };

static size_t pixels_of(const FrameHeader *header)
{
    return (size_t)header->width * header->height;
}

static Rows rows_of(const FrameHeader *header, const void *first, ptrdiff_t stride)
{
    return (Rows){(uint8_t *)first, stride, header->width, header->height, header->sample_bytes};
}

static Rows words_of(const Rows *like, uint16_t *words)
{
    return (Rows){(uint8_t *)words, like->width * (ptrdiff_t)sizeof *words, like->width,
                  like->height, sizeof *words};
}

bool frame_check_header(const FrameHeader *header)
{
    if (header->width < 0 || header->height < 0 || header->width > MAX_SIDE ||
        header->height > MAX_SIDE || pixels_of(header) > MAX_PIXELS)
        return fail_usage("the size %dx%d is outside the limits of 0 to %d a side and %d pixels",
                          header->width, header->height, MAX_SIDE, MAX_PIXELS);
    if (header->sample_bytes != 2 && header->sample_bytes != 4)
        return fail_usage("the samples are neither 16-bit numbers nor 32-bit floats");
    if (header->unit != 0 && !check_setting("unit", header->unit, 1e-6, 1e9))
        return false;
    return check_setting("tolerance in millimetres", header->millimetres, 0, 1e12) &&
           check_setting("tolerance in percent", header->percent, 0, 50) &&
           (header->unit > 0 || header->millimetres == 0 ||
            fail_usage(
                "a tolerance that is a length needs the " SETTING("unit") " of the samples"));
}

size_t frame_bound(const FrameHeader *header)
{
    return HEADER_BYTES + pixels_of(header) * header->sample_bytes + CRC_BYTES;
}

static void copy_rows(const Rows *to, const Rows *from)
{
    for (int y = 0; y < to->height && to->width; y++)
        memcpy(to->first + y * to->stride, from->first + y * from->stride,
               (size_t)to->width * to->sample_bytes);
}

/* The low half of a float wraps around on any slope, so what is coded is its difference from the
 * plane through three neighbours. That wraps too, and stays small. */
static uint16_t low_prediction(const Rows *floats, int x, int y)
{
    const uint32_t left = x ? sample_at(floats, x - 1, y, 4) : 0,
                   top = y ? sample_at(floats, x, y - 1, 4) : 0;
    return (uint16_t)(left + top - (x && y ? sample_at(floats, x - 1, y - 1, 4) : 0) + 0x8000);
}

/* For floats that are too many for a table. A tolerance drops their lowest bits. */
static void write_halves(BitWriter *writer, Ranking *ranking, uint16_t *words, const Rows *floats,
                         const Tolerance *tolerance)
{
    const Tolerance exact = {.whole = true};
    const Rows plane = words_of(floats, words);
    const size_t width = floats->width;
    uint32_t masks[512], *kept = allocate_unset(width * floats->height, sizeof *kept);
    const Rows kept_rows = {(uint8_t *)kept, (ptrdiff_t)(width * sizeof *kept), floats->width,
                            floats->height, 4};
    find_masks(masks, tolerance, 1);
    copy_rows(&kept_rows, floats);
    for (size_t i = 0; i < width * floats->height; i++) {
        kept[i] &= masks[kept[i] >> 23];
        words[i] = (uint16_t)(kept[i] >> 16);
    }
    rank_words(ranking, &plane, &exact, (uint16_t)(ranking->table.samples[0] >> 16));
    plane_encode(writer, &plane, ranking, 16);
    for (int y = 0; y < floats->height; y++)
        for (int x = 0; x < floats->width; x++)
            words[y * width + x] =
                (uint16_t)(kept[y * width + x] - low_prediction(&kept_rows, x, y));
    rank_words(ranking, &plane, &exact, 0);
    plane_encode(writer, &plane, ranking, 16);
    release(kept);
}

static void read_halves(BitReader *reader, const Rows *floats)
{
    const size_t width = floats->width, pixels = width * floats->height;
    uint16_t *high = allocate_unset(2 * pixels, sizeof *high), *low = high + pixels;
    const Rows planes[] = {words_of(floats, high), words_of(floats, low)};
    for (int i = 0; i < COUNT(planes) && !reader->damaged; i++)
        plane_decode(reader, &planes[i]);
    for (int y = 0; y < floats->height && !reader->damaged; y++)
        for (int x = 0; x < floats->width; x++) {
            const uint32_t sample = (uint32_t)high[y * width + x] << 16 |
                                    (uint16_t)(low[y * width + x] + low_prediction(floats, x, y));
            memcpy(floats->first + y * floats->stride + x * (ptrdiff_t)sizeof sample, &sample,
                   sizeof sample);
        }
    release(high);
}

/* Returns the method. */
static int write_planes(BitWriter *writer, const FrameHeader *header, const Rows *samples)
{
    const Tolerance tolerance = {.length = header->millimetres * header->unit / 1000,
                                 .share = header->percent / 100,
                                 .whole = header->sample_bytes == 2};
    Ranking *ranking = allocate_unset(1, sizeof *ranking);
    uint16_t *words = tolerance.whole ? NULL : allocate_unset(pixels_of(header), sizeof *words);
    const Rows keys = tolerance.whole ? *samples : words_of(samples, words);
    if (tolerance.whole)
        rank_words(ranking, samples, &tolerance, 0);
    const bool ranked = tolerance.whole || rank_floats(ranking, words, samples, &tolerance);
    if (ranked)
        plane_encode(writer, &keys, ranking, 8 * header->sample_bytes);
    else
        write_halves(writer, ranking, words, samples, &tolerance);
    release(words);
    release(ranking);
    return ranked ? ONE_PLANE : TWO_PLANES;
}

static void write_header(uint8_t *bytes, const FrameHeader *header, int method)
{
    memcpy(bytes, signature, VERSION);
    bytes[VERSION] = 1;
    bytes[SAMPLE_BYTES] = (uint8_t)header->sample_bytes;
    memcpy(bytes + WIDTH, &(uint16_t){(uint16_t)header->width}, sizeof(uint16_t));
    memcpy(bytes + HEIGHT, &(uint16_t){(uint16_t)header->height}, sizeof(uint16_t));
    memcpy(bytes + UNIT, &header->unit, sizeof(double));
    memcpy(bytes + MILLIMETRES, &header->millimetres, sizeof(double));
    memcpy(bytes + PERCENT, &header->percent, sizeof(double));
    bytes[METHOD] = (uint8_t)method;
}

size_t frame_encode(uint8_t *bytes, const FrameHeader *header, const void *pixels, ptrdiff_t stride)
{
    const Rows samples = rows_of(header, pixels, stride);
    BitWriter writer = {bytes + HEADER_BYTES, bytes + frame_bound(header) - CRC_BYTES, 0, 0, false};
    int method = pixels_of(header) ? write_planes(&writer, header, &samples) : STORED;
    if (writer.overflow) {
        const Rows stored =
            rows_of(header, bytes + HEADER_BYTES, (ptrdiff_t)header->width * header->sample_bytes);
        copy_rows(&stored, &samples);
        writer.at = writer.end;
        method = STORED;
    }
    write_header(bytes, header, method);
    size_t size = (size_t)(writer.at - bytes);
    while (size + CRC_BYTES < pixels_of(header) / MOST_PIXELS_A_BYTE)
        bytes[size++] = 0;
    memcpy(bytes + size, &(uint32_t){crc_ieee(0, bytes, size)}, CRC_BYTES);
    return size + CRC_BYTES;
}

static bool damaged(const char *what)
{
    return fail("the frame is cut off or damaged: %s", what);
}

bool frame_read_header(const uint8_t *bytes, size_t size, FrameHeader *header)
{
    if (size < VERSION || memcmp(bytes, signature, VERSION) != 0)
        return fail("the bytes are no depthopt frame, which begins with \"%s\"", signature);
    if (size > VERSION && bytes[VERSION] != 1)
        return fail(
            "the frame has the format depthopt-frame/%d, and this release reads depthopt-frame/1",
            bytes[VERSION]);
    if (size < HEADER_BYTES + CRC_BYTES)
        return damaged("it is shorter than its header");
    *header = (FrameHeader){.width = bytes[WIDTH] | bytes[WIDTH + 1] << 8,
                            .height = bytes[HEIGHT] | bytes[HEIGHT + 1] << 8,
                            .sample_bytes = bytes[SAMPLE_BYTES]};
    memcpy(&header->unit, bytes + UNIT, sizeof(double));
    memcpy(&header->millimetres, bytes + MILLIMETRES, sizeof(double));
    memcpy(&header->percent, bytes + PERCENT, sizeof(double));
    if (memcmp(bytes + size - CRC_BYTES, &(uint32_t){crc_ieee(0, bytes, size - CRC_BYTES)},
               CRC_BYTES) != 0)
        return damaged("it does not match its checksum");
    if (!frame_check_header(header)) {
        error_blame_input();
        return fail_at("the frame's header is wrong");
    }
    const int method = bytes[METHOD];
    if (method == STORED ? size != frame_bound(header)
                         : size < pixels_of(header) / MOST_PIXELS_A_BYTE)
        return damaged("it has too few or too many bytes for its size");
    return method == STORED ||
           (pixels_of(header) &&
            (method == ONE_PLANE || (method == TWO_PLANES && header->sample_bytes == 4))) ||
           damaged("its method is unknown");
}

bool frame_decode(const uint8_t *bytes, size_t size, const FrameHeader *header, void *pixels,
                  ptrdiff_t stride)
{
    const Rows samples = rows_of(header, pixels, stride);
    BitReader reader = {bytes + HEADER_BYTES, size - HEADER_BYTES - CRC_BYTES, 0, false};
    if (bytes[METHOD] == STORED) {
        const Rows stored =
            rows_of(header, reader.bytes, (ptrdiff_t)header->width * header->sample_bytes);
        copy_rows(&samples, &stored);
        return true;
    }
    (bytes[METHOD] == ONE_PLANE ? plane_decode : read_halves)(&reader, &samples);
    for (size_t at = reader.position / 8; !reader.damaged && at < reader.size; at++)
        reader.damaged = reader.bytes[at];
    return !reader.damaged || damaged("its content makes no sense");
}
